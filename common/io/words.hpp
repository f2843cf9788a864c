// Small work on text that must not depend on the locale. Letters and digits are those of ASCII.
#pragma once

#include <algorithm>
#include <string>
#include <string_view>

#include "common/format/printable.hpp"

namespace homcert {

inline bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }
inline bool is_digit(char c) { return c >= '0' && c <= '9'; }

inline std::string lower_case(std::string_view text) {
  std::string lower(text);
  for (char& letter : lower) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  return lower;
}

constexpr std::string_view white_space = " \t\r\n";

// Without any of these characters at either end.
inline std::string_view trimmed(std::string_view text, std::string_view spaces = " ") {
  text.remove_prefix(std::min(text.find_first_not_of(spaces), text.size()));
  return text.substr(0, text.find_last_not_of(spaces) + 1);
}

// A file's own text for a message: short, printable and in quotes.
inline std::string excerpt(std::string_view text) {
  constexpr size_t longest = 60;
  return '\'' + printable(text.substr(0, longest)) + (text.size() > longest ? "...'" : "'");
}

}  // namespace homcert
