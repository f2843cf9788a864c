#include "common/text/written_levels.hpp"

#include <numeric>

#include "common/format/claim_text.hpp"
#include "common/io/ranking.hpp"
#include "common/io/words.hpp"
#include "common/platform/parse_number.hpp"
#include "common/text/numbers.hpp"

namespace homcert {
namespace {

struct PlacedLevel {
  Level level;
  const Line* line;
};

std::vector<PlacedLevel> levels_in_order(const TextFile& file) {
  std::vector<PlacedLevel> found;
  for (const Line& line : file.lines()) {
    std::string text(line.text);
    std::ranges::replace_if(
        text, [](char letter) { return letter == '[' || letter == ']'; }, ' ');
    for (const std::string_view field : fields(text)) {
      const std::optional<Level> level = written_level(file, line, field);
      if (!level) {
        file.fail(line, excerpt(field) + " is not a level. After the matrices comes a file with a number for each" +
                            " cell (start a comment with #)");
      }
      found.push_back({*level, &line});
    }
  }
  return found;
}

// The total alone would let a miscounted line shift its levels to other cells.
void require_layout(const TextFile& file, const std::vector<PlacedLevel>& found, const Cells& cells) {
  const std::string layouts = "; write one a line, or a line for each degree, with a point for decimals";
  const uint64_t total = std::accumulate(cells.begin(), cells.end(), uint64_t{0});
  if (found.size() != total) {
    file.fail("it has " + counted(found.size(), "level", "levels") + ", but the matrices have " +
              counted(total, "cell", "cells") + ", by degree " + listed(cells) + layouts);
  }
  const bool one_a_line = std::ranges::adjacent_find(found, {}, &PlacedLevel::line) == found.end();
  if (one_a_line || found.front().line == found.back().line) return;
  auto first = found.begin();
  for (size_t k = 0; k < cells.size(); ++k) {
    if (cells[k] == 0) continue;
    const uint64_t on_line = std::ranges::count(first, found.end(), first->line, &PlacedLevel::line);
    if (on_line != cells[k]) {
      file.fail(*first->line, "it has " + counted(on_line, "level", "levels") + ", but degree " + std::to_string(k) +
                                  " has " + counted(cells[k], "cell", "cells") + layouts);
    }
    first += static_cast<ptrdiff_t>(on_line);
  }
}

// The entries are still integers, so the same files are refused over every ring.
void require_faces_first(const TextFile& file, const std::vector<PlacedLevel>& found, const ChainComplex& complex,
                         const Filtration& filtration) {
  size_t before = 0;  // the cells below degree k
  for (size_t k = 0; k < complex.d.size(); before += complex.cells[k++]) {
    for (size_t cell = 0; cell < complex.d[k].width(); ++cell) {
      for (const Index face : complex.d[k].rows(cell)) {
        const Rank own = filtration.ranks[k + 1][cell], of_face = filtration.ranks[k][face];
        if (of_face <= own) continue;
        file.fail(*found[before + complex.cells[k] + cell].line,
                  "cell " + std::to_string(cell + 1) + " of degree " + std::to_string(k + 1) + " enters at " +
                      rank_text(filtration, own) + ", before its face, cell " + std::to_string(face + 1) +
                      " of degree " + std::to_string(k) + ", which enters at " + rank_text(filtration, of_face) +
                      " on line " + std::to_string(found[before + face].line->number) + " (cells are counted from 1)");
      }
    }
  }
}

}  // namespace

std::optional<Level> written_level(const TextFile& file, const Line& line, std::string_view text) {
  std::string_view size = text;
  const bool negative = take_sign(size);
  if (!is_number(text)) {
    const std::string word = lower_case(size);
    if (word == "nan" || word == "na" || word == "n/a") {
      file.fail(line, excerpt(text) + " is not a level; write inf for a cell that never enters");
    }
    if (word != "inf" && word != "infinity" && word != "\u221e") return std::nullopt;
    if (negative) file.fail(line, excerpt(text) + " is not a level; write a number below all the others");
    return std::numeric_limits<Level>::infinity();
  }
  const std::optional<uint64_t> whole = natural(size);
  const bool is_integer = whole && (!negative || *whole <= uint64_t{1} << 63);
  const std::optional<double> nearest = is_integer ? 0 : parse_number<double>(size);
  if (!nearest) file.fail(line, excerpt(text) + " cannot be read as a 64-bit floating-point number");
  const Level level = is_integer ? exact_level(*whole) : *nearest;
  return negative ? 0 - level : level;
}

std::string rank_text(const Filtration& filtration, Rank rank) {
  return rank == filtration.never() ? "inf" : level_text(filtration.levels[rank]);
}

Filtration read_cell_levels(const TextFile& file, const ChainComplex& complex) {
  const std::vector<PlacedLevel> found = levels_in_order(file);
  require_layout(file, found, complex.cells);
  std::vector<std::vector<Level>> by_degree;
  auto next = found.begin();
  for (const uint64_t count : complex.cells) {
    for (Level& level : by_degree.emplace_back(count)) level = (next++)->level;
  }
  Filtration filtration = listed_levels(by_degree);
  require_faces_first(file, found, complex, filtration);
  return filtration;
}

}  // namespace homcert
