#include "solver/lab/audit/file_names.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cstdint>
#include <cstdio>
#include <span>

#include "common/format/printable.hpp"
#include "common/platform/path_spelling.hpp"

namespace homcert::audit {
namespace {

struct CodeRange {
  char32_t first, last;
};

// Unicode's Default_Ignorable_Code_Point.
constexpr auto invisible_codes = std::to_array<CodeRange>({{0xad, 0xad},
                                                           {0x34f, 0x34f},
                                                           {0x61c, 0x61c},
                                                           {0x115f, 0x1160},
                                                           {0x17b4, 0x17b5},
                                                           {0x180b, 0x180f},
                                                           {0x200b, 0x200f},
                                                           {0x202a, 0x202e},
                                                           {0x2060, 0x206f},
                                                           {0x3164, 0x3164},
                                                           {0xfe00, 0xfe0f},
                                                           {0xfeff, 0xfeff},
                                                           {0xffa0, 0xffa0},
                                                           {0xfff0, 0xfff8},
                                                           {0x1bca0, 0x1bca3},
                                                           {0x1d173, 0x1d17a},
                                                           {0xe0000, 0xe0fff}});

// Its spaces, and the empty Braille cell.
constexpr auto blank_codes = std::to_array<CodeRange>({{0x20, 0x20},
                                                       {0xa0, 0xa0},
                                                       {0x1680, 0x1680},
                                                       {0x2000, 0x200a},
                                                       {0x202f, 0x202f},
                                                       {0x205f, 0x205f},
                                                       {0x2800, 0x2800},
                                                       {0x3000, 0x3000}});

bool code_is_in(std::span<const CodeRange> ranges, char32_t code) {
  return std::ranges::any_of(ranges, [&](CodeRange range) { return range.first <= code && code <= range.last; });
}

// What printable() returns is valid UTF-8.
std::u32string shown_codes(const std::string& text) {
  std::u32string codes;
  for (const char letter : printable(text)) {
    const auto byte = static_cast<uint8_t>(letter);
    const int ones = std::countl_one(byte);
    if (ones != 1) codes += U'\0';
    codes.back() = codes.back() << 6 | (byte & (0x7fU >> ones));
  }
  return codes;
}

std::string code_name(char32_t code) {
  std::array<char, 16> text{};
  const int size = std::snprintf(text.data(), text.size(), "<U+%04X>", static_cast<unsigned>(code));
  return {text.data(), static_cast<size_t>(size)};
}

std::string ascii_or_name(char32_t code) {
  return code < 0x80 ? std::string(1, static_cast<char>(code)) : code_name(code);
}

}  // namespace

std::string comparable(const std::string& path) {
  std::string text = '/' + printable(path) + '/';
  for (const std::string_view idle : {"/./", "//"}) {
    for (size_t at = 0; (at = text.find(idle)) != std::string::npos;) text.replace(at, idle.size(), "/");
  }
  const size_t up = text.rfind("/../");
  return up == std::string::npos ? text : text.substr(up + 3);
}

bool is_named(const std::string& path, const std::string& name) {
  const std::string one = comparable(path), other = comparable(name);
  return one.size() > 1 && other.size() > 1 && (one.ends_with(other) || other.ends_with(one));
}

std::string as_read(const std::string& path) {
  std::string text;
  for (const char32_t code : shown_codes(comparable(path))) {
    if (code_is_in(blank_codes, code)) {
      if (!text.ends_with(' ') && !text.ends_with('/')) text += ' ';
    } else if (!code_is_in(invisible_codes, code)) {
      if (code == '/' && text.ends_with(' ')) text.pop_back();
      text += ascii_or_name(lower_letter(code));
    }
  }
  return comparable(text);
}

std::string without_broken_bytes(std::string name) {
  for (size_t at = 0; (at = name.find("\\x")) != std::string::npos;) name.erase(at, 4);
  for (size_t at = 0; (at = name.find("\ufffd")) != std::string::npos;) name.erase(at, 3);
  return name;
}

std::string spelled_out(const std::string& path) {
  const std::u32string codes = shown_codes('/' + path + '/');
  std::string text;
  for (size_t i = 1; i + 1 < codes.size(); ++i) {
    const bool outer_space = codes[i] == ' ' && (codes[i - 1] == '/' || codes[i + 1] == '/');
    text += outer_space ? code_name(codes[i]) : ascii_or_name(codes[i]);
  }
  return text;
}

}  // namespace homcert::audit
