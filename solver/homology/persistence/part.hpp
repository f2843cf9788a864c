// One boundary matrix of a filtered complex, while its pairs are cancelled step by step.
//
// Cells are ordered by rank and then by number. Each pair that a part chooses is a persistence pair
// of that order, so the parts of different degrees never claim the same cell.
#pragma once

#include <memory>

#include "solver/homology/algebra/morse.hpp"

namespace homcert::solver {

// The cells of one degree.
struct Layer {
  Ranks ranks;
  Indices numbers;  // of the cells before the last step: what each has become, or no_cell
};

// Sorts as the cells do, or in reverse for the mirror image of the rule.
inline uint64_t order_key(const Ranks& ranks, Index cell, bool mirrored) {
  const uint64_t key = uint64_t{ranks[cell]} << 32 | cell;
  return mirrored ? ~key : key;
}

// Apparent pairs cost one pass, but nested bars give only one of them in a step.
inline bool are_too_few(size_t pairs, size_t rows, size_t columns) { return 8 * pairs < std::min(rows, columns); }

class Part {
 public:
  virtual ~Part() = default;
  // Pairs that pass `filtration`, or its mirror image. There are none only if the matrix is zero.
  virtual std::vector<Pair> choose(const Layer& lower, const Layer& upper) = 0;
  virtual bool is_mirrored() const = 0;
  // Cancels those pairs. The layers have been renumbered.
  virtual void cancel(const Layer& lower, const Layer& upper) = 0;
  // Drops the cells of the upper layer that have no boundary, unless it is mirrored (spec, section 11.9).
  virtual void drop_cycles(Layer& upper) = 0;
  // What its steps so far will cost the checker, beyond the work on the cells (checking_work.hpp).
  virtual uint64_t checking_work() const { return 0; }
};

// A matrix whose columns are the edges of a graph. With `mirrored` its rows are, and an edge may end at no_cell.
using Ends = std::array<Index, 2>;
using Graph = std::vector<Ends, Unfilled<Ends>>;
std::unique_ptr<Part> graph_part(Graph graph, bool mirrored);

// Any matrix, with reduced values.
std::unique_ptr<Part> matrix_part(const Ring& ring, Matrix d);

// Each pair of a cell's earliest coface and that coface's latest face (Bauer's apparent pairs).
std::vector<Pair> apparent_pairs(const Matrix& d, const Ranks& rows, const Ranks& columns, bool mirrored);

}  // namespace homcert::solver
