// A list of lists, across any number of lines: `facets:=[ [ 1, 2, 4 ], ... ];` as GAP writes it,
// `name=[[1,2,3],...]` as in Lutz's library, or the bare list.
#include <algorithm>
#include <optional>

#include "common/io/words.hpp"
#include "common/text/labelled_facets.hpp"
#include "common/text/numbers.hpp"
#include "common/text/readers.hpp"

namespace homcert {
namespace {

// Reads across lines, past comments.
class Cursor {
 public:
  explicit Cursor(const TextFile& file) : file_(file), rest_(file.lines().front().text) {}

  const Line& line() const { return file_.lines()[index_]; }
  std::string_view rest() const { return rest_; }
  void advance(size_t length) { rest_.remove_prefix(length); }

  // Moves to the next character that is not among these, and returns it, or 0 at the end.
  char skip(std::string_view characters) {
    while (true) {
      advance(std::min(rest_.find_first_not_of(characters), rest_.size()));
      if (!rest_.empty() && rest_[0] != '#' && rest_ != "\\") return rest_[0];
      if (!next_line()) return 0;
    }
  }

  // A name may hold nearly anything, as in (S^2xS^1)#RP^3 or manifold_lex_d2_n6_#1.
  void skip_name() {
    const size_t equals = rest_.find('=');
    if (equals < rest_.find(" #") && equals < rest_.find('[')) advance(equals + 1);
  }

  // Returns what stands between the bracket at the cursor and its partner, on one line.
  std::string take_bracketed() {
    const char opening = rest_[0];
    std::string text;
    advance(1);
    for (size_t depth = 1;;) {
      if (rest_.empty() || rest_[0] == '#' || rest_ == "\\") {
        if (rest_ != "\\") text += ' ';  // GAP breaks long words with a backslash
        if (!next_line()) fail_as_cut_short();
        continue;
      }
      if (rest_[0] == opening) ++depth;
      if (rest_[0] == closing_bracket(opening) && --depth == 0) break;
      const size_t length = rest_[0] == '"' ? std::max<size_t>(quoted_length(rest_), 1) : 1;
      text += rest_.substr(0, length);
      advance(length);
    }
    advance(1);
    return text;
  }

  [[noreturn]] void fail_as_cut_short() const {
    file_.fail(line(), "the list of facets is not closed; the file may be cut short");
  }

 private:
  bool next_line() {
    if (index_ + 1 == file_.lines().size()) return false;
    ++index_;
    rest_ = line().text;
    return true;
  }

  const TextFile& file_;
  size_t index_ = 0;
  std::string_view rest_;
};

// GAP writes [ 1 .. 4 ] for [ 1, 2, 3, 4 ].
std::vector<Label> range(const TextFile& file, const Line& line, std::string_view text) {
  const size_t dots = text.find("..");
  const std::optional<uint64_t> first = natural(trimmed(text.substr(0, dots)));
  const std::optional<uint64_t> last = natural(trimmed(text.substr(dots + 2)));
  if (!first || !last || *first > *last || *last - *first >= limits::facet_vertices) {
    file.fail(line, excerpt(text) + " is not a range such as 1 .. 4, of at most " +
                        std::to_string(limits::facet_vertices) + " vertices");
  }
  std::vector<Label> labels;
  for (uint64_t i = 0; i <= *last - *first; ++i) labels.push_back({std::to_string(*first + i)});
  return labels;
}

void read_facet(const TextFile& file, Cursor& cursor, LabelledFacets& facets) {
  const Line& line = cursor.line();
  const std::string text = cursor.take_bracketed();
  const bool is_range = text.find("..") != std::string::npos && text.find('"') == std::string::npos;
  const std::vector<Label> labels = is_range ? range(file, line, text) : split_labels(file, line, text);
  for (const Label& label : labels) {
    if (label.opening == '[') file.fail(line, "lists three deep; give one list of facets");
  }
  facets.add(line, labels);
}

}  // namespace

bool is_bracket_list(const TextFile& file) {
  Cursor cursor(file);
  cursor.skip_name();
  const bool named = cursor.rest().size() < file.lines().front().text.size();
  const char first = cursor.skip(" ");
  if (closing_bracket(first) == 0) return named && first == 0;
  cursor.advance(1);
  const char second = cursor.skip(" ");
  return named || closing_bracket(second) != 0 || second == closing_bracket(first);
}

ComplexFiles read_bracket_list(const TextFile& file) {
  Cursor cursor(file);
  cursor.skip_name();
  const char closing = closing_bracket(cursor.skip(" "));
  if (closing == 0) cursor.fail_as_cut_short();
  cursor.advance(1);

  LabelledFacets facets(file);
  for (char next = cursor.skip(" ,"); next != closing; next = cursor.skip(" ,")) {
    if (next == 0) cursor.fail_as_cut_short();
    if (closing_bracket(next) == 0) {
      file.fail(cursor.line(), "expected a facet in brackets at " + excerpt(cursor.rest()));
    }
    read_facet(file, cursor, facets);
  }
  cursor.advance(1);
  if (cursor.skip(separators) != 0) {
    file.fail(cursor.line(), excerpt(cursor.rest()) + " follows the list of facets; a file must" +
                                 " hold one complex and nothing else");
  }
  return facets.finish("GAP facet list");
}

}  // namespace homcert
