#include "common/format/printable.hpp"

#include <bit>
#include <cstdint>

namespace homcert {
namespace {

bool is_harmless(uint32_t code) {
  const auto within = [code](uint32_t low, uint32_t high) { return low <= code && code <= high; };
  const bool control = code < 0x20 || within(0x7f, 0x9f);
  const bool reorders =
      code == 0x61c || within(0x200e, 0x200f) || within(0x2028, 0x202e) || within(0x2066, 0x2069);
  return !control && !reorders && !within(0xd800, 0xdfff) && code <= 0x10ffff;
}

// The length of the harmless character that the text starts with, or 0.
size_t harmless_length(std::string_view text) {
  const auto lead = static_cast<uint8_t>(text[0]);
  const size_t length = std::countl_one(lead);
  if (length == 0) return is_harmless(lead) ? 1 : 0;
  if (length == 1 || length > 4 || length > text.size()) return 0;

  uint32_t code = lead & (0x7fU >> length);
  for (const char byte : text.substr(1, length - 1)) {
    if ((byte & 0xc0) != 0x80) return 0;
    code = code << 6 | (byte & 0x3f);
  }
  const uint32_t least_of_length = length == 2 ? 0x80 : length == 3 ? 0x800 : 0x10000;
  return code >= least_of_length && is_harmless(code) ? length : 0;
}

}  // namespace

std::string printable(std::string_view text) {
  constexpr std::string_view digits = "0123456789abcdef";
  std::string shown;
  while (!text.empty()) {
    const size_t length = harmless_length(text);
    const auto byte = static_cast<uint8_t>(text[0]);
    if (length > 0) {
      shown += text.substr(0, length);
    } else {
      shown += {'\\', 'x', digits[byte >> 4], digits[byte & 15]};
    }
    text.remove_prefix(length > 0 ? length : 1);
  }
  return shown;
}

}  // namespace homcert
