// d' = f d on the critical cells, where f is the flow: it fixes a critical cell, kills a target,
// and sends a source to what makes f d vanish on its target. The flow of each source is found once
// and kept, so no V-path is walked twice.
#include "checker/rules/rules.hpp"

namespace homcert::checker {
namespace {

enum class Reached : uint8_t { no, yes };

// The cells that a V-path from the boundary of a critical cell reaches. Only their flow matters.
std::vector<Reached> reached_cells(const Matrix& d, const VectorField& field, size_t k, const Indices& columns) {
  // In a graph each flow is one cell, and finding them all is quicker than finding which matter. The test is
  // only a guess, and a wrong one costs time alone: a flow that is never used does no harm.
  const bool is_graph = (k == 0 || field.rows(k) != k) && d.entries() <= 2 * d.width();
  std::vector<Reached> reached(field.roles[field.rows(k)].size(), is_graph ? Reached::yes : Reached::no);
  if (is_graph) return reached;
  for (const Index cell : columns) {
    for (const Index face : d.rows(cell)) reached[face] = Reached::yes;
  }
  for (auto pair = field.pairs[k].rbegin(); pair != field.pairs[k].rend(); ++pair) {
    if (reached[pair->source] == Reached::no) continue;
    for (const Index face : d.rows(pair->target)) reached[face] = Reached::yes;
  }
  return reached;
}

// Whether a source among these faces flows to the plain sum of the others' flows: over Z2, or if they are u(σ - ρ).
// A column without values is σ + ρ, which has that form only over Z2.
inline bool has_weights_of_one(const Ring& ring, Matrix::Column faces) {
  return ring.is_binary() ||
         (faces.size() == 2 && faces.values != nullptr && faces.values[0] == ring.reduced(negated(faces.values[1])));
}

}  // namespace

Matrix morse_boundary(const Context& context, const Matrix& d, const VectorField& field, size_t k) {
  const Indices &rows = field.critical[field.rows(k)], &columns = field.critical[field.columns(k)];
  // The flow of a cell is a column of `flows`, which never changes once written, so cells can have the same one.
  // Each starts with column 0, which is zero. That is right for a target, and a source gets its own before it is
  // needed.
  Matrix flows;
  flows.end_column();
  std::vector<Index> column_of(field.roles[field.rows(k)].size(), 0);
  for (Index row = 0; row < rows.size(); ++row) {
    column_of[rows[row]] = static_cast<Index>(flows.width());
    flows.add(row, 1);
    flows.end_column();
  }

  Chain sum(context, rows.size());
  const std::vector<Reached> reached = reached_cells(d, field, k, columns);
  for (const Pair pair : field.pairs[k]) {
    if (reached[pair.source] == Reached::no) continue;
    const Matrix::Column faces = d.column(pair.target);
    // The source's own flow is still zero, and so is no term. If one term is left, its column is the only one above 0.
    Index terms = 0, last = 0;
    for (const Index face : faces.rows) {
      terms += Index{column_of[face] != 0};
      last = std::max(last, column_of[face]);
    }
    if (terms == 0 || (terms == 1 && has_weights_of_one(context.ring, faces))) {
      column_of[pair.source] = last;  // the column of the one term, if there is one
      continue;
    }
    const Integer factor = context.ring.minus_inverse(incidence(d, pair));
    for (const auto face : faces) {
      Integer weight;  // face.value × factor, paid for like any product
      context.ring.add_product(weight, face.value, factor, context.budget);
      sum.add(flows.column(column_of[face.row]), context.ring.reduced(weight));
    }
    column_of[pair.source] = static_cast<Index>(flows.width());
    sum.drain_into_column(flows);
  }

  Matrix result;
  result.reserve(columns.size(), std::min(2 * columns.size(), d.entries()));
  for (const Index cell : columns) {
    const std::span<const Index> faces = d.rows(cell);
    // An edge over Z2 whose ends flow to one critical cell each, or to zero, needs no sum. Cell i has the column i + 1.
    const bool is_edge = context.ring.is_binary() && faces.size() == 2;
    const Index one = is_edge ? column_of[faces[0]] : 0, other = is_edge ? column_of[faces[1]] : 0;
    if (is_edge && std::max(one, other) <= rows.size()) {
      if (one != other && one != 0) result.add(one - 1, 1);
      if (one != other && other != 0) result.add(other - 1, 1);
      result.end_column();
      continue;
    }
    for (const auto face : d.column(cell)) sum.add(flows.column(column_of[face.row]), face.value);
    sum.drain_into_column(result);
  }
  sum.pay();
  return result;
}

}  // namespace homcert::checker
