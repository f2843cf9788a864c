#include "common/text/labels.hpp"

#include <algorithm>

#include "common/io/words.hpp"

namespace homcert {
namespace {

bool ends_label(char letter) { return letter == '#' || separators.find(letter) != std::string_view::npos; }

// Both of these remove the label from the front of `text`.
Label take_quoted(const TextFile& file, const Line& line, std::string_view& text, size_t length) {
  const std::string_view content = trimmed(text.substr(1, length - 2));
  Label label{std::string(content), content, text[0]};
  text.remove_prefix(length);
  if (!text.empty() && !ends_label(text[0])) {
    file.fail(line, "not a facet list: " + excerpt(text) + " follows a closing quote");
  }
  return label;
}

Label take_bare(const TextFile& file, const Line& line, std::string_view& text) {
  if (text[0] == '"') file.fail(line, "a quote is not closed");
  Label label;
  std::string awaited;  // the brackets still to close, innermost last
  size_t first_closed = 0;
  size_t at = 0;
  for (; at < text.size() && (!awaited.empty() || !ends_label(text[at])); ++at) {
    const char letter = text[at];
    if (closing_bracket(letter) != 0) {
      awaited += closing_bracket(letter);
    } else if (letter == ')' || letter == ']' || letter == '}') {
      if (!awaited.ends_with(letter)) file.fail(line, excerpt({&letter, 1}) + " closes nothing");
      awaited.pop_back();
      if (awaited.empty() && first_closed == 0) first_closed = at;
    }
    // Within brackets, any run of separators reads as one comma.
    const bool separates = separators.find(letter) != std::string_view::npos;
    if (!separates) {
      const bool follows_gap = at > 0 && separators.find(text[at - 1]) != std::string_view::npos;
      const bool closes = letter == ')' || letter == ']' || letter == '}';
      if (follows_gap && !closes && closing_bracket(label.text.back()) == 0) label.text += ',';
      label.text += letter;
    }
  }
  if (!awaited.empty()) file.fail(line, "a bracket is not closed on this line");
  if (closing_bracket(text[0]) != 0 && first_closed == at - 1) {
    label.opening = text[0];
    label.content = text.substr(1, at - 2);
  }
  text.remove_prefix(at);
  return label;
}

}  // namespace

char closing_bracket(char opening) {
  switch (opening) {
    case '(':
      return ')';
    case '[':
      return ']';
    case '{':
      return '}';
    default:
      return 0;
  }
}

size_t quoted_length(std::string_view text) {
  if (!text.starts_with('"') && !text.starts_with('\'')) return 0;
  size_t end = text.find(text[0], 1);
  // As in a spreadsheet, a doubled quote does not close.
  while (end != std::string_view::npos && end + 1 < text.size() && text[end + 1] == text[0]) {
    end = text.find(text[0], end + 2);
  }
  return end == std::string_view::npos ? 0 : end + 1;
}

std::vector<Label> split_labels(const TextFile& file, const Line& line, std::string_view text) {
  std::vector<Label> labels;
  while (true) {
    text.remove_prefix(std::min(text.find_first_not_of(separators), text.size()));
    if (text.empty() || text[0] == '#') return labels;
    const size_t length = quoted_length(text);
    Label label = length > 0 ? take_quoted(file, line, text, length) : take_bare(file, line, text);
    if (!label.text.empty()) labels.push_back(std::move(label));
  }
}

}  // namespace homcert
