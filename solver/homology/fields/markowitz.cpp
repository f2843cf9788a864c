// Markowitz's rule, with lengths in the place of counts. Cancelling a unit
// adds the product of its row and its column to the matrix. So over Z the units with the shortest
// row and column go first: that keeps the entries small, and so leaves more units for later.
#include <algorithm>
#include <optional>

#include "solver/homology/fields/fields.hpp"

namespace homcert::solver {
namespace {

struct Candidate {
  double cost;
  Pair pair;
};

double square(const Integer& value) {
  constexpr double very_large = 1e60;
  if (!value.is_small()) return very_large;
  return static_cast<double>(value.small()) * static_cast<double>(value.small());
}

// The cheapest unit of each column, outside the closed rows.
std::vector<Candidate> candidates(const Ring& ring, const Matrix& d, const std::vector<bool>& closed) {
  std::vector<double> row_lengths(closed.size());
  for (size_t column = 0; column < d.width(); ++column) {
    for (const auto [row, value] : d.column(column)) row_lengths[row] += square(value);
  }
  std::vector<Candidate> found;
  for (Index column = 0; column < d.width(); ++column) {
    double length = 0;
    std::optional<Index> best;
    for (const auto [row, value] : d.column(column)) {
      length += square(value);
      if (closed[row] || !ring.is_unit(value)) continue;
      if (!best || row_lengths[row] < row_lengths[*best]) best = row;
    }
    if (best) found.push_back({(length - 1) * (row_lengths[*best] - 1), {*best, column}});
  }
  std::ranges::stable_sort(found, {}, &Candidate::cost);
  return found;
}

// A pair closes every row of its column, so that no V-path leads from it to a later pair.
std::vector<Pair> cheap_pairs(const Ring& ring, const Matrix& d, std::vector<bool> closed) {
  std::vector<Candidate> found = candidates(ring, d, closed);
  found.resize((found.size() + 1) / 2);  // the dearer half may be cheaper in the next step
  std::vector<Pair> pairs;
  for (const Candidate& candidate : found) {
    if (closed[candidate.pair.source]) continue;
    pairs.push_back(candidate.pair);
    for (const auto face : d.column(candidate.pair.target)) closed[face.row] = true;
  }
  std::ranges::reverse(pairs);
  return pairs;
}

}  // namespace

Field markowitz_field(const Ring& ring, const ChainComplex& complex) {
  Field field;
  for (size_t k = 0; k < complex.d.size(); ++k) {
    std::vector<bool> is_target(complex.cells[k]);
    if (k > 0) {
      for (const Pair pair : field[k - 1]) is_target[pair.target] = true;
    }
    field.push_back(cheap_pairs(ring, complex.d[k], std::move(is_target)));
  }
  return field;
}

}  // namespace homcert::solver
