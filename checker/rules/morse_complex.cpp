// d' = f d on the critical cells, where f is the flow: it fixes a critical cell, kills a target,
// and sends a source to what makes f d vanish on its target. The flow of each source is found once
// and kept, so no V-path is walked twice.
#include "checker/rules/morse_complex.hpp"

#include <algorithm>

#include "common/format/parallel.hpp"

namespace homcert::checker {
namespace {

// The cells that a V-path from the boundary of a critical cell reaches. Only their flow matters.
std::vector<bool> reached_cells(const Matrix& d, const AdmissibleField& field, size_t k) {
  std::vector<bool> reached(field.roles[k].size());
  const auto reach_faces = [&](Index cell) {
    for (const auto face : d.column(cell)) reached[face.row] = true;
  };
  for (Index cell = 0; cell < field.roles[k + 1].size(); ++cell) {
    if (field.roles[k + 1][cell] == Role::critical) reach_faces(cell);
  }
  for (const Pair pair : field.sorted[k]) {
    if (reached[pair.source]) reach_faces(pair.target);
  }
  return reached;
}

Matrix morse_boundary(const Context& context, const Matrix& d, const AdmissibleField& field,
                      size_t k) {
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
  const auto append_flow_of_boundary = [&](Index cell, const Integer& factor, Matrix& matrix) {
    for (const auto face : d.column(cell)) {
      Integer weight;
      context.ring.add_product(weight, face.value, factor, context.budget);
      sum.add(flows.column(place[face.row]), context.ring.reduced(weight));
    }
    sum.drain_into_column(matrix);
  };

  const std::vector<bool> reached = reached_cells(d, field, k);
  for (auto pair = field.sorted[k].rbegin(); pair != field.sorted[k].rend(); ++pair) {
    if (!reached[pair->source]) continue;
    append_flow_of_boundary(pair->target, context.ring.minus_inverse(incidence(d, *pair)), flows);
    place[pair->source] = static_cast<Index>(flows.width() - 1);
  }

  Matrix result;
  for (Index cell = 0; cell < field.roles[k + 1].size(); ++cell) {
    if (field.roles[k + 1][cell] == Role::critical) append_flow_of_boundary(cell, 1, result);
  }
  sum.pay();
  return result;
}

}  // namespace

ChainComplex morse_complex(const Context& context, const ChainComplex& complex,
                           const AdmissibleField& field) {
  ChainComplex result{{}, std::vector<Matrix>(complex.d.size())};
  for (const auto& roles : field.roles) {
    result.cells.push_back(std::ranges::count(roles, Role::critical));
  }
  run_tasks(complex.d.size(), context.threads,
            [&](size_t k) { result.d[k] = morse_boundary(context, complex.d[k], field, k); });
  return result;
}

}  // namespace homcert::checker
