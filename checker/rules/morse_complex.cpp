// d'(c) = φ(dc) on the critical cells (spec, section 6.7). The flow φ of each source is found once
// and kept, so no V-path is walked twice.
#include "checker/rules/quick/short_flows.hpp"
#include "checker/rules/rules.hpp"

namespace homcert::checker {
namespace {

enum class Reached : uint8_t { no, yes };

// The cells that a V-path from the boundary of a critical cell reaches. Only their flow matters.
std::vector<Reached> reached_cells(const Context& context, const Matrix& d,
                                   const VectorField& field, size_t k) {
  const bool takes_all = context.quick_paths && quick::looks_like_graph(d, field.rows(k) != k, k);
  std::vector<Reached> reached(field.roles[field.rows(k)].size(),
                               takes_all ? Reached::yes : Reached::no);
  if (takes_all) return reached;
  for (const Index cell : field.critical[field.columns(k)]) {
    for (const Index face : d.rows(cell)) reached[face] = Reached::yes;
  }
  for (auto pair = field.pairs[k].rbegin(); pair != field.pairs[k].rend(); ++pair) {
    if (reached[pair->source] == Reached::no) continue;
    for (const Index face : d.rows(pair->target)) reached[face] = Reached::yes;
  }
  return reached;
}

}  // namespace

Matrix morse_boundary(const Context& context, const Matrix& d, const VectorField& field, size_t k) {
  const Ring& ring = context.ring;
  const std::vector<Reached> reached = reached_cells(context, d, field, k);
  Flows flows(reached.size(), field.critical[field.rows(k)]);
  Chain sum(context, flows.critical_count);

  // φ(σ) = −u⁻¹ φ(dτ − uσ). Each pair comes after all that it reaches, and φ(σ) is still zero.
  for (const Pair pair : field.pairs[k]) {
    if (reached[pair.source] == Reached::no) continue;
    const Matrix::Column faces = d.column(pair.target);
    if (context.quick_paths && quick::share_flow(ring, faces, pair.source, flows)) continue;
    const Integer factor = ring.minus_inverse(incidence(d, pair));
    for (const auto face : faces) sum.add(flows.of(face.row), sum.product(face.value, factor));
    flows.column_of[pair.source] = static_cast<Index>(flows.sums.width());
    sum.drain_into_column(flows.sums);
  }

  const Indices& critical = field.critical[field.columns(k)];
  Matrix result;
  result.reserve(critical.size(), std::min(2 * critical.size(), d.entries()));
  for (const Index cell : critical) {
    if (context.quick_paths && quick::add_edge(ring, d.rows(cell), flows, result)) continue;
    for (const auto face : d.column(cell)) sum.add(flows.of(face.row), face.value);
    sum.drain_into_column(result);
  }
  sum.pay();
  return result;
}

}  // namespace homcert::checker
