// std::from_chars on a whole text. Before macOS 26, Apple's library has it for integers only.
#pragma once

#include <cerrno>
#include <charconv>
#include <clocale>
#include <cmath>
#include <cstdlib>
#include <optional>
#include <string>
#include <string_view>

#ifdef __APPLE__
#include <xlocale.h>
#endif

namespace homcert {

// Nothing if the text is not one number, or if the type cannot hold it.
template <class Number>
std::optional<Number> parse_number(std::string_view text) {
  Number number{};
  const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc() || stop != text.data() + text.size()) return std::nullopt;
  return number;
}

#ifndef _WIN32
// The same for a double, from the C library. That would also take spaces, a plus sign and hexadecimal.
inline std::optional<double> parse_by_strtod(std::string_view text) {
  const std::string_view size = text.substr(text.starts_with('-') ? 1 : 0);
  if (size.find_first_of("0123456789.iInN") != 0 || size.starts_with("0x") || size.starts_with("0X")) return {};
  static auto* const plain = newlocale(LC_ALL_MASK, "C", nullptr);  // whatever locale a host program has set
  const std::string terminated(text);
  char* stop = nullptr;
  errno = 0;
  const double number = strtod_l(terminated.c_str(), &stop, plain);
  const bool out_of_range = errno == ERANGE && (number == 0 || std::isinf(number));
  if (out_of_range || stop != terminated.c_str() + terminated.size()) return std::nullopt;
  return number;
}
#endif

#if !defined(__cpp_lib_to_chars) || defined(HOMCERT_FALLBACKS)
template <>
inline std::optional<double> parse_number<double>(std::string_view text) {
  return parse_by_strtod(text);
}
#endif

}  // namespace homcert
