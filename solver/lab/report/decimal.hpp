#pragma once

#include <array>
#include <charconv>
#include <string>

namespace homcert::report {

// With at most this many significant digits.
inline std::string decimal(double value, int digits) {
  std::array<char, 32> text{};
  return {text.data(),
          std::to_chars(text.data(), text.data() + text.size(), value, std::chars_format::general, digits).ptr};
}

}  // namespace homcert::report
