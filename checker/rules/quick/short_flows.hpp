// Most cells of an image flow to one cell or to none, and to sum those in a Chain would take most
// of a step's time. Each of these returns false, with nothing done, unless its case applies.
#pragma once

#include "checker/rules/flows.hpp"

namespace homcert::checker::quick {

// If no face of its target has a flow, the source has none. If one has, and with the weight 1, the
// source has the same. The source is among those faces, but its flow is still zero.
inline bool share_flow(const Ring& ring, Matrix::Column faces, Index source, Flows& flows) {
  Index terms = 0, column = 0;  // that of the one term, if there is only one
  for (const Index face : faces.rows) {
    terms += Index{flows.column_of[face] != 0};
    column = std::max(column, flows.column_of[face]);
  }
  // The weight is 1 over Z2, or if the boundary is u(σ - ρ). A column without values is σ + ρ.
  const auto has_weight_one = [&] {
    return ring.is_binary() || (faces.size() == 2 && faces.values != nullptr &&
                                faces.values[0] == ring.reduced(negated(faces.values[1])));
  };
  if (terms > 1 || (terms == 1 && !has_weight_one())) return false;
  flows.column_of[source] = column;
  return true;
}

// Over Z2, an edge whose ends flow to one critical cell each, or to zero, has those as its
// boundary. Two equal ones cancel.
inline bool add_edge(const Ring& ring, std::span<const Index> faces, const Flows& flows,
                     Matrix& result) {
  if (!ring.is_binary() || faces.size() != 2) return false;
  const Index one = flows.column_of[faces[0]], other = flows.column_of[faces[1]];
  if (std::max(one, other) > flows.critical_count) return false;
  if (one != other && one != 0) result.add(one - 1, 1);
  if (one != other && other != 0) result.add(other - 1, 1);
  result.end_column();
  return true;
}

// In a graph, to find every flow is quicker than to find which ones matter. This is only a guess,
// and a wrong one costs time alone: a flow that is never used does no harm.
inline bool looks_like_graph(const Matrix& d, bool is_mirrored, size_t k) {
  return (k == 0 || is_mirrored) && d.entries() <= 2 * d.width();
}

}  // namespace homcert::checker::quick
