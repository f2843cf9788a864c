// d' = f d on the critical cells, where f is the flow: it fixes a critical cell, kills a target,
// and sends a source to what makes f d vanish on its target. The flow of each source is found once
// and kept, so no V-path is walked twice.
#include "checker/rules/rules.hpp"

namespace homcert::checker {
namespace {

enum class Reached : uint8_t { no, yes };

// The cells that a V-path from the boundary of a critical cell reaches. Only their flow matters.
std::vector<Reached> reached_cells(const Matrix& d, const AdmissibleField& field, size_t k) {
  // In a graph each flow is one cell, and finding them all is quicker than finding which matter.
  const bool is_graph = k == 0 && d.entries() <= 2 * d.width();
  std::vector<Reached> reached(field.roles[k].size(), is_graph ? Reached::yes : Reached::no);
  if (is_graph) return reached;
  for (Index cell = 0; cell < d.width(); ++cell) {
    if (field.roles[k + 1][cell] != Role::critical) continue;
    for (const auto face : d.column(cell)) reached[face.row] = Reached::yes;
  }
  for (auto pair = field.sorted[k].rbegin(); pair != field.sorted[k].rend(); ++pair) {
    if (reached[pair->source] == Reached::no) continue;
    for (const auto face : d.column(pair->target)) reached[face.row] = Reached::yes;
  }
  return reached;
}

Matrix morse_boundary(const Context& context, const Matrix& d, const AdmissibleField& field, size_t k) {
  // The flow of a cell is column place[cell] of `flows`. Until it has a place it reads as zero.
  Matrix flows;
  std::vector<Index> place(field.roles[k].size(), UINT32_MAX);
  for (Index cell = 0; cell < place.size(); ++cell) {
    if (field.roles[k][cell] != Role::critical) continue;
    place[cell] = static_cast<Index>(flows.width());
    flows.add(place[cell], 1);
    flows.end_column();
  }

  Chain sum(context, flows.width());
  const std::vector<Reached> reached = reached_cells(d, field, k);
  for (const Pair pair : field.sorted[k]) {
    if (reached[pair.source] == Reached::no) continue;
    const Integer factor = context.ring.minus_inverse(incidence(d, pair));
    for (const auto face : d.column(pair.target)) {
      if (face.row == pair.source) continue;
      const Integer weight = context.ring.product(face.value, factor, context.budget);
      if (weight.is_one() && d.column(pair.target).size() == 2) {
        place[pair.source] = place[face.row];  // the sum has this one term, so share its column
      } else {
        sum.add(flows.column(place[face.row]), weight);
      }
    }
    if (sum.is_untouched()) continue;
    place[pair.source] = static_cast<Index>(flows.width());
    sum.drain_into_column(flows);
  }

  Matrix result;
  for (Index cell = 0; cell < d.width(); ++cell) {
    if (field.roles[k + 1][cell] != Role::critical) continue;
    for (const auto face : d.column(cell)) sum.add(flows.column(place[face.row]), face.value);
    sum.drain_into_column(result);
  }
  sum.pay();
  return result;
}

}  // namespace

ChainComplex morse_complex(const Context& context, const ChainComplex& complex, const AdmissibleField& field) {
  ChainComplex result{{}, std::vector<Matrix>(complex.d.size())};
  for (const auto& roles : field.roles) {
    result.cells.push_back(std::ranges::count(roles, Role::critical));
  }
  run_tasks(complex.d.size(), context.threads,
            [&](size_t k) { result.d[k] = morse_boundary(context, complex.d[k], field, k); });
  return result;
}

}  // namespace homcert::checker
