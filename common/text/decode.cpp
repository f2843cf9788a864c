#include "common/text/decode.hpp"

#include <algorithm>
#include <cstdint>

namespace homcert {
namespace {

using namespace std::string_view_literals;

constexpr uint32_t replacement = 0xfffd;

struct Encoding {
  size_t unit_bytes = 1;
  bool big_endian = false;

  uint32_t unit(std::string_view bytes) const {
    uint32_t value = 0;
    for (size_t i = 0; i < unit_bytes; ++i) {
      value = value << 8 | static_cast<uint8_t>(bytes[big_endian ? i : unit_bytes - 1 - i]);
    }
    return value;
  }
};

Encoding detect_encoding(std::string_view bytes) {
  if (bytes.starts_with("\xff\xfe\0\0"sv)) return {4, false};
  if (bytes.starts_with("\0\0\xfe\xff"sv)) return {4, true};
  if (bytes.starts_with("\xff\xfe")) return {2, false};
  if (bytes.starts_with("\xfe\xff")) return {2, true};

  // Unmarked UTF-16 shows itself by the zero byte of each ASCII character.
  size_t little = 0;
  size_t big = 0;
  for (size_t i = 0; i + 1 < bytes.size(); i += 2) {
    if (bytes[i] != 0 && bytes[i + 1] == 0) ++little;
    if (bytes[i] == 0 && bytes[i + 1] != 0) ++big;
  }
  if (std::max(little, big) * 8 > bytes.size()) return {2, big > little};
  return {};
}

void append_utf8(std::string& text, uint32_t code) {
  if (code < 0x80) {
    text += static_cast<char>(code);
    return;
  }
  const int following = code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
  text += static_cast<char>(0xff80 >> following | code >> (6 * following));
  for (int i = following - 1; i >= 0; --i) {
    text += static_cast<char>(0x80 | (code >> (6 * i) & 0x3f));
  }
}

std::string to_utf8(std::string_view bytes, Encoding encoding) {
  std::string text;
  while (bytes.size() >= encoding.unit_bytes) {
    uint32_t code = encoding.unit(bytes);
    bytes.remove_prefix(encoding.unit_bytes);
    const bool opens_pair = encoding.unit_bytes == 2 && code >> 10 == 0xd800 >> 10;
    if (opens_pair && bytes.size() >= 2 && encoding.unit(bytes) >> 10 == 0xdc00 >> 10) {
      code = 0x10000 + ((code & 0x3ff) << 10 | (encoding.unit(bytes) & 0x3ff));
      bytes.remove_prefix(2);
    }
    const bool broken = (0xd800 <= code && code <= 0xdfff) || code > 0x10ffff;
    append_utf8(text, broken ? replacement : code);
  }
  if (!bytes.empty()) append_utf8(text, replacement);
  return text;
}

// Marks are dropped wherever they stand, since joining files leaves them in the middle.
std::string with_plain_line_ends(std::string_view text) {
  if (text.ends_with('\x1a')) text.remove_suffix(1);  // DOS's end of file
  std::string plain;
  plain.reserve(text.size());
  while (!text.empty()) {
    if (text.starts_with("\xef\xbb\xbf")) {
      text.remove_prefix(3);
      continue;
    }
    plain += text[0] == '\r' ? '\n' : text[0];
    text.remove_prefix(text.starts_with("\r\n") ? 2 : 1);
  }
  return plain;
}

}  // namespace

std::string decode_text(std::string_view bytes) {
  const Encoding encoding = detect_encoding(bytes);
  if (encoding.unit_bytes == 1) return with_plain_line_ends(bytes);
  return with_plain_line_ends(to_utf8(bytes, encoding));
}

}  // namespace homcert
