#pragma once

#include "solver/homology/algebra/ring.hpp"

namespace homcert::solver {

// By the longest V-path from each pair, descending, which makes d₂₁ triangular. Pairs that tie keep
// their order. Takes any field, and throws a Rejection if it is not admissible.
Field sorted_by_longest_path(const Ring& ring, const ChainComplex& complex, const Field& field);

// By source, which compresses best.
Field sorted_by_source(const Cells& cells, Field field);

}  // namespace homcert::solver
