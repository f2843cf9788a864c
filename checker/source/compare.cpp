#include "checker/source/compare.hpp"

#include <algorithm>
#include <bit>

#include "common/recipe/pixels.hpp"

namespace homcert::checker {
namespace {

void compare_masks(const Mask& recorded, const Mask& found) {
  if (recorded.shape != found.shape) {
    differ("its mask is " + shape_text(recorded.shape) + ", and they give " +
           shape_text(found.shape));
  }
  if (recorded.words == found.words) return;
  const auto first = std::ranges::mismatch(recorded.words, found.words);
  const size_t word = first.in1 - recorded.words.begin();
  const size_t row = word / found.words_per_row();
  const size_t x = word % found.words_per_row() * 64 + std::countr_zero(*first.in1 ^ *first.in2);
  std::string pixel = "x=" + std::to_string(x) + ", y=" + std::to_string(row % found.height());
  if (found.dimension() == 3) pixel += ", z=" + std::to_string(row / found.height());
  differ("the pixel at " + pixel + " is " + (recorded.at(row, x) ? "foreground" : "background") +
         " in its mask, but not by its recipe");
}

using Entries = std::vector<std::pair<Index, const Integer*>>;

// The entries of a column that are not zero, by row.
void collect(const Matrix& matrix, size_t column, Entries& entries) {
  entries.clear();
  for (const Matrix::Entry entry : matrix.column(column)) {
    if (!entry.value.is_zero()) entries.emplace_back(entry.row, &entry.value);
  }
  std::ranges::sort(entries, {}, &Entries::value_type::first);
}

// Entries are compared as integers, whatever the ring.
void compare_columns(const Matrix& recorded, const Matrix& found, const std::string& what) {
  const auto same = [](const auto& a, const auto& b) {
    return a.first == b.first && *a.second == *b.second;
  };
  Entries ours, theirs;
  for (size_t column = 0; column < std::max(recorded.width(), found.width()); ++column) {
    collect(recorded, column, ours);
    collect(found, column, theirs);
    if (!std::ranges::equal(ours, theirs, same)) {
      differ(what + ' ' + std::to_string(column) + " differs (counted from 0)");
    }
  }
}

std::string level_words(const Filtration& filtration, Rank rank) {
  return rank == filtration.never() ? "none" : level_text(filtration.levels[rank]);
}

// A certificate may list levels that nothing has, so ranks are compared by the levels that they
// stand for.
void compare_filtrations(const Filtration& recorded, const Filtration& found,
                         const std::string& what) {
  if (recorded.order != found.order) differ("its levels are in the other order");
  if (recorded == found) return;
  for (size_t list = 0; list < found.ranks.size(); ++list) {
    for (size_t i = 0; i < found.ranks[list].size(); ++i) {
      const Rank ours = recorded.ranks.at(list).at(i), theirs = found.ranks[list][i];
      const bool enters = ours != recorded.never();
      if (enters == (theirs != found.never()) &&
          (!enters || recorded.levels[ours] == found.levels[theirs]))
        continue;
      differ("the level of " + what + ' ' + std::to_string(i) + " (counted from 0) is " +
             level_words(recorded, ours) + ", and they give " + level_words(found, theirs));
    }
  }
}

}  // namespace

void differ(const std::string& what) {
  throw Rejection("source", "the certificate does not match its sources: " + what);
}

void compare_subjects(const Subject& recorded, const Subject& found) {
  if (recorded.kind != found.kind) {
    differ("its recipe gives a complex of kind " +
           std::string(complex_kinds[static_cast<size_t>(found.kind)]));
  }
  if (recorded.filtration.has_value() != found.filtration.has_value()) {
    differ(found.filtration ? "its recipe is that of a barcode"
                            : "its recipe is not that of a barcode");
  }
  if (found.is_image()) {
    if (recorded.connectivity != found.connectivity) differ("the connectivity is not its recipe's");
    compare_masks(recorded.mask, found.mask);
  } else if (found.kind == ComplexKind::simplicial) {
    compare_columns(recorded.facets, found.facets, "facet");
  } else {
    const ChainComplex& ours = recorded.matrices;
    const ChainComplex& theirs = found.matrices;
    if (ours.cells != theirs.cells || ours.d.size() != theirs.d.size()) {
      differ("the matrices have other shapes");
    }
    for (size_t k = 0; k < ours.d.size(); ++k) {
      compare_columns(ours.d[k], theirs.d[k], "in d" + std::to_string(k + 1) + ", column");
    }
  }
  if (!recorded.filtration || !found.filtration) return;
  const bool facets = found.kind == ComplexKind::simplicial;
  if (facets && recorded.facets.width() != found.facets.width()) {
    differ("it has another number of simplices");
  }
  compare_filtrations(*recorded.filtration, *found.filtration,
                      found.is_image() ? "pixel"
                      : facets         ? "simplex"
                                       : "cell");
}

}  // namespace homcert::checker
