#include "solver/lab/batch/csv.hpp"

#include <algorithm>
#include <array>
#include <cstdint>
#include <nlohmann/json.hpp>
#include <optional>

#include "common/format/errors.hpp"
#include "common/format/json.hpp"
#include "common/image/image.hpp"
#include "common/text/decode.hpp"

namespace homcert::batch {
namespace {

bool is_utf8(const std::string& text) try { return !Json(text).dump().empty(); } catch (const Json::type_error&) {
  return false;
}

// It is Latin-1, but for these 32 bytes from 0x80, of which five mean nothing.
std::optional<std::string> from_windows_1252(const std::string& text) {
  constexpr std::array<std::string_view, 32> signs{"€", "",  "‚", "ƒ", "„", "…", "†", "‡", "ˆ", "‰", "Š",
                                                   "‹", "Œ", "",  "Ž", "",  "",  "‘", "’", "“", "”", "•",
                                                   "–", "—", "˜", "™", "š", "›", "œ", "",  "ž", "Ÿ"};
  std::string converted;
  for (const char letter : text) {
    const auto byte = static_cast<uint8_t>(letter);
    if (byte < 0x80) {
      converted += letter;
    } else if (byte >= 0xa0) {
      converted += {static_cast<char>(0xc0 | byte >> 6), static_cast<char>(byte & 0xbf)};
    } else if (signs.at(byte - 0x80).empty()) {
      return std::nullopt;
    } else {
      converted += signs.at(byte - 0x80);
    }
  }
  return converted;
}

// Also of no-break and zero-width spaces, which come along with pasted text.
std::string without_blanks(std::string_view text) {
  for (size_t before = std::string::npos; text.size() != before;) {
    before = text.size();
    for (const std::string_view space : {" ", "\t", "\n", "\u00a0", "\u200b", "\ufeff"}) {
      if (text.starts_with(space)) text.remove_prefix(space.size());
      if (text.ends_with(space)) text.remove_suffix(space.size());
    }
  }
  return std::string(text);
}

}  // namespace

TableText decode_table(std::string_view bytes) {
  if (bytes.starts_with("PK\3\4") || bytes.starts_with("\xD0\xCF\x11\xE0")) {
    throw InputError("a workbook or archive is not read; save the sheet as CSV UTF-8");
  }
  std::string text = decode_text(bytes);
  if (text.find('\0') != std::string::npos) {
    throw InputError(looks_like_image(bytes) ? "it is an image; give its folder, or a CSV manifest"
                                             : "it is not text; give a folder, or a manifest saved as CSV UTF-8");
  }
  if (is_utf8(text)) return {std::move(text)};
  if (std::optional<std::string> converted = from_windows_1252(text)) {
    return {std::move(*converted), true};
  }
  throw InputError("its encoding is unknown; save it as CSV UTF-8");
}

std::string CsvReader::quoted_text() {
  std::string text;
  while (true) {
    const size_t end = rest_.find('"', 1);
    if (end == std::string_view::npos) {
      throw InputError("line " + std::to_string(line_) + ": a quotation mark is never closed");
    }
    text += rest_.substr(1, end - 1);
    rest_.remove_prefix(end + 1);
    if (!rest_.starts_with('"')) break;
    text += '"';
  }
  lines_read_ += std::ranges::count(text, '\n');
  return text;
}

std::vector<std::string> CsvReader::record(bool exact) {
  line_ = ++lines_read_;
  const std::string ends{separator_, '\n'};
  std::vector<std::string> cells;
  for (bool more = true; more;) {
    while (!exact && rest_.starts_with(' ')) rest_.remove_prefix(1);
    const bool quoted = rest_.starts_with('"');
    std::string cell = quoted ? quoted_text() : "";
    const size_t end = std::min(rest_.find_first_of(ends), rest_.size());
    const std::string_view bare = rest_.substr(0, end);
    if (exact && (quoted ? !bare.empty() : bare.find('"') != std::string_view::npos)) {
      malformed("line " + std::to_string(line_) + ": a cell has text or spaces outside its quotation marks");
    }
    cell += bare;
    cells.push_back(exact ? cell : without_blanks(cell));
    more = end < rest_.size() && rest_[end] == separator_;
    rest_.remove_prefix(std::min(end + 1, rest_.size()));
  }
  return cells;
}

}  // namespace homcert::batch
