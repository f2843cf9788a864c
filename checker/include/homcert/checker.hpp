// The checker as a library: link homcert::checker. It applies the rules of homcert-check.
#pragma once

#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>
#include <variant>
#include <vector>

namespace homcert {
inline namespace v1 {

// A vector, an array or a span of any of these types converts to it.
using Pixels =
    std::variant<std::span<const uint8_t>, std::span<const int8_t>, std::span<const uint16_t>,
                 std::span<const int16_t>, std::span<const uint32_t>, std::span<const int32_t>,
                 std::span<const uint64_t>, std::span<const int64_t>, std::span<const float>,
                 std::span<const double>>;

// Each is the flag of homcert-check that has its name, except the last.
struct CheckOptions {
  struct Array {
    Pixels pixels;              // in C order
    std::vector<size_t> shape;  // {height, width} or {depth, height, width}
  };

  std::vector<std::string> sources = {};
  std::optional<std::string> recipe = {};
  std::vector<std::string> expect = {};
  bool require_explicit = false;
  std::optional<uint64_t> max_work = {};
  std::optional<std::string> region = {};
  std::optional<std::string> ring = {};
  bool bars = false;
  std::optional<double> at = {};
  // Requires that the certificate is about these: the one array that solve_array or barcode_array
  // was given, or sources that stand for .npy files, as those of the Python package do.
  std::vector<Array> arrays = {};
};

struct CheckResult {
  enum Status { verified, rejected, unchecked } status = unchecked;  // the program's exit codes
  std::vector<uint64_t> betti;  // this and the count are empty unless verified
  std::optional<uint64_t> count;
  std::string json;  // the whole verdict, as --json prints it: ring, torsion, or what failed
  // Of a verified barcode: (birth, death) by degree, in the order of --bars. An endless bar dies at
  // an infinity.
  std::vector<std::vector<std::pair<double, double>>> bars = {};
};

// `certificate` is the bytes of a file in either encoding. Bad input is a verdict, not an
// exception.
[[nodiscard]] CheckResult check(std::string_view certificate, const CheckOptions& options = {});

}  // namespace v1
}  // namespace homcert
