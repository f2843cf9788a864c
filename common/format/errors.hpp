#pragma once

#include <cstddef>
#include <optional>
#include <stdexcept>
#include <string>
#include <utility>

namespace homcert {

// The work could not be done: an unusable file or option, a newer version. Exit 2.
struct InputError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// The work was refused because it is past a limit. Exit 2.
struct LimitError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

// The certificate is malformed, false, or not what was required of it. Exit 1.
struct Rejection : std::runtime_error {
  Rejection(std::string failed_check, const std::string& message,
            std::optional<size_t> in_degree = {}, std::optional<size_t> at_cell = {})
      : std::runtime_error(message),
        check(std::move(failed_check)),
        degree(in_degree),
        cell(at_cell) {}

  std::string check;
  std::optional<size_t> step;
  std::optional<size_t> degree;
  std::optional<size_t> cell;
};

[[noreturn]] inline void malformed(const std::string& message) {
  throw Rejection("format", message);
}

}  // namespace homcert
