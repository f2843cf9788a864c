// Splits the text of a simplex into the labels of its vertices.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "common/text/text_file.hpp"

namespace homcert {

struct Label {
  std::string text;          // without its quotes, or without the spaces in its brackets
  std::string_view content;  // what stands between them, when they enclose the whole label
  char opening = 0;          // that quote or bracket, or 0

  bool is_quoted() const { return opening == '"' || opening == '\''; }
  bool is_bracketed() const { return opening != 0 && !is_quoted(); }
};

// The bracket that closes this one, or 0 for any other character.
char closing_bracket(char opening);

// The length of the quoted label that the text starts with, quotes included, or 0.
size_t quoted_length(std::string_view text);

// The labels up to any comment. Separators within quotes or brackets do not split, so that (0,1)
// can be a label. `line` is for messages.
std::vector<Label> split_labels(const TextFile& file, const Line& line, std::string_view text);

}  // namespace homcert
