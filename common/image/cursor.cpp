#include "common/image/cursor.hpp"

#include <array>

#include "common/image/samples.hpp"

namespace homcert::image {

std::string_view Cursor::take(uint64_t count) {
  if (count > rest_.size()) cut_short(std::string(what_) + " ends too soon");
  const std::string_view taken = rest_.substr(0, count);
  rest_.remove_prefix(count);
  return taken;
}

uint64_t Cursor::natural(size_t bytes) { return load_unsigned(take(bytes).data(), bytes, false); }

std::string_view before_nul(std::string_view text) { return text.substr(0, text.find('\0')); }

std::string utf8_from_utf16(std::string_view bytes) {
  const auto unit = [&](size_t at) { return at + 2 <= bytes.size() ? load_unsigned(bytes.data() + at, 2, false) : 0; };
  std::string text;
  for (size_t at = 0; unit(at) != 0; at += 2) {
    uint64_t code = unit(at);
    if (code >> 10 == 0x36 && unit(at + 2) >> 10 == 0x37) {
      at += 2;
      code = 0x10000 + ((code & 0x3FF) << 10) + (unit(at) & 0x3FF);
    } else if (code >> 11 == 0x1B) {
      code = 0xFFFD;
    }
    constexpr std::array<uint64_t, 4> lead{0, 0xC0, 0xE0, 0xF0};
    size_t more = code < 0x80 ? 0 : code < 0x800 ? 1 : code < 0x10000 ? 2 : 3;
    text += static_cast<char>(lead[more] | code >> 6 * more);
    while (more-- > 0) text += static_cast<char>(0x80 | (code >> 6 * more & 0x3F));
  }
  return text;
}

}  // namespace homcert::image
