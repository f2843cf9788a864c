#include "solver/lab/batch/csv.hpp"

#include <iconv.h>

#include <algorithm>
#include <cstdint>
#include <optional>

#include "common/format/errors.hpp"
#include "common/image/image.hpp"
#include "common/text/decode.hpp"

namespace homcert::batch {
namespace {

std::optional<std::string> to_utf8(std::string text, const char* encoding) {
  iconv_t converter = iconv_open("UTF-8", encoding);
  if (reinterpret_cast<intptr_t>(converter) == -1) return std::nullopt;
  std::string converted(3 * text.size(), 0);
  char* input = text.data();
  char* output = converted.data();
  size_t input_left = text.size();
  size_t output_left = converted.size();
  iconv(converter, &input, &input_left, &output, &output_left);
  iconv_close(converter);
  if (input_left > 0) return std::nullopt;
  converted.resize(converted.size() - output_left);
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
  if (to_utf8(text, "UTF-8")) return {std::move(text)};
  if (std::optional<std::string> converted = to_utf8(text, "WINDOWS-1252")) {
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
