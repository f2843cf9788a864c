// The reduction that an admissible vector field gives, by the hexagonal lemma.
//
// Each function wants the field sorted along its V-paths: a pair before all that it reaches.
// fields/order.hpp sorts any other.
#pragma once

#include <optional>

#include "solver/homology/algebra/ring.hpp"

namespace homcert::solver {

constexpr Index no_cell = UINT32_MAX;

// For each degree and cell: its number among the critical cells, or no_cell if it is paired.
struct CriticalCells {
  CriticalCells(const Cells& cells, const Field& field);

  std::vector<std::vector<Index>> number;
  Cells count;
};

// The entry of `d` in this pair's row and column.
Integer pivot(const Matrix& d, Pair pair);

// The critical cells and d' alone, as a compact step needs them. Adds to `checking_work` what their flows will cost the
// checker.
ChainComplex reduced_complex(const Ring& ring, const ChainComplex& complex, const Field& field, size_t threads = 1,
                             uint64_t* checking_work = nullptr);

// d', f, g and h; the step's field is left for the caller to fill. Nothing if they would hold more
// than `most_entries`.
std::optional<Step> explicit_step(const Ring& ring, const ChainComplex& complex, const Field& field, size_t threads = 1,
                                  uint64_t most_entries = UINT64_MAX);

// Of d', f, g and h together.
uint64_t entries_of(const Step& step);

inline bool has_no_pair(const Field& field) {
  return std::ranges::all_of(field, [](const auto& pairs) { return pairs.empty(); });
}

}  // namespace homcert::solver
