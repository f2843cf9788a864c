// With 1 the targets, 2 the sources and 3 the critical cells (Romero and Sergeraert, "Discrete
// vector fields and fundamental algebraic topology"):
//
//     h = d₂₁⁻¹     f = [0, −d₃₁ h, 1]     g = [−h d₂₃; 0; 1]     d' = d₃₃ − d₃₁ h d₂₃
#include <atomic>

#include "common/format/parallel.hpp"
#include "solver/homology/algebra/accumulator.hpp"
#include "solver/homology/algebra/morse.hpp"
#include "solver/homology/algebra/sparse.hpp"

namespace homcert::solver {
namespace {

// Back substitution in the triangular block d₂₁. Eigen's own solver would visit every row for
// every column, which is quadratic.
std::optional<Matrix> inverse_block(const Ring& ring, const ChainComplex& complex, size_t k,
                                    const std::vector<Pair>& pairs, uint64_t most_entries) {
  Matrix solved;
  std::vector<Index> column_of(complex.cells[k], no_cell);
  Accumulator column(ring, complex.cells[k + 1]);
  for (auto pair = pairs.rbegin(); pair != pairs.rend(); ++pair) {
    const Integer inverse = ring.inverse(pivot(complex.d[k], *pair));
    column.add(pair->target, inverse);
    for (const auto [row, value] : complex.d[k].column(pair->target)) {
      if (column_of[row] == no_cell) continue;
      column.add(solved.column(column_of[row]), ring.reduce(minus(product(value, inverse))));
    }
    column_of[pair->source] = static_cast<Index>(solved.width());
    column.append_to(solved);
    if (solved.entries() > most_entries) return {};
  }

  Matrix h;
  h.reserve(column_of.size(), solved.entries());
  for (const Index place : column_of) {
    for (const auto [row, value] : solved.column(place)) h.add(row, value);
    h.end_column();
  }
  return h;
}

Matrix projection(const std::vector<Index>& critical) {
  Matrix matrix;
  matrix.reserve(critical.size(), 0);
  for (const Index number : critical) {
    if (number != no_cell) matrix.add(number, 1);
    matrix.end_column();
  }
  return matrix;
}

Matrix inclusion(const std::vector<Index>& critical) {
  Matrix matrix;
  for (Index cell = 0; cell < critical.size(); ++cell) {
    if (critical[cell] == no_cell) continue;
    matrix.add(cell, 1);
    matrix.end_column();
  }
  return matrix;
}

// [d₃₁, d₃₂, d₃₃]
Matrix critical_rows(const Matrix& d, const std::vector<Index>& critical) {
  Matrix matrix;
  matrix.reserve(d.width(), 0);
  for (size_t cell = 0; cell < d.width(); ++cell) {
    for (const auto [row, value] : d.column(cell)) {
      if (critical[row] != no_cell) matrix.add(critical[row], value);
    }
    matrix.end_column();
  }
  return matrix;
}

// [d₁₃; d₂₃; d₃₃]
Matrix critical_columns(const Matrix& d, const std::vector<Index>& critical) {
  Matrix matrix;
  for (Index cell = 0; cell < critical.size(); ++cell) {
    if (critical[cell] == no_cell) continue;
    for (const auto [row, value] : d.column(cell)) matrix.add(row, value);
    matrix.end_column();
  }
  return matrix;
}

// h is zero outside its block, so the products may run over whole degrees.
void fill_maps(const Ring& ring, const ChainComplex& complex, const CriticalCells& critical, size_t k, Step& step) {
  const size_t lower = complex.cells[k], upper = complex.cells[k + 1];
  const size_t lower_left = critical.count[k], upper_left = critical.count[k + 1];
  const Sparse h = to_sparse(step.h[k], upper, lower);
  const Sparse d_3x = to_sparse(critical_rows(complex.d[k], critical.number[k]), lower_left, upper);
  const Sparse d_x3 = to_sparse(critical_columns(complex.d[k], critical.number[k + 1]), lower, upper_left);

  const Sparse f =
      subtract(ring, to_sparse(projection(critical.number[k]), lower_left, lower), multiply(ring, d_3x, h));
  const Sparse g =
      subtract(ring, to_sparse(inclusion(critical.number[k + 1]), upper, upper_left), multiply(ring, h, d_x3));
  step.f[k] = to_matrix(ring, f);
  step.g[k + 1] = to_matrix(ring, g);
  step.result.d[k] = to_matrix(ring, multiply(ring, f, d_x3));
}

}  // namespace

std::optional<Step> explicit_step(const Ring& ring, const ChainComplex& complex, const Field& field, size_t threads,
                                  uint64_t most_entries) {
  const CriticalCells critical(complex.cells, field);
  const size_t degrees = complex.cells.size();
  Step step;
  step.result = {critical.count, std::vector<Matrix>(degrees - 1)};
  step.f.resize(degrees);
  step.g.resize(degrees);
  step.h.resize(degrees - 1);
  step.g.front() = inclusion(critical.number.front());
  step.f.back() = projection(critical.number.back());

  std::atomic<bool> too_large = false;
  run_tasks(degrees - 1, threads, [&](size_t k) {
    if (auto h = inverse_block(ring, complex, k, field[k], most_entries)) {
      step.h[k] = std::move(*h);
      fill_maps(ring, complex, critical, k, step);
    } else {
      too_large = true;
    }
  });
  if (too_large || entries_of(step) > most_entries) return {};
  return step;
}

uint64_t entries_of(const Step& step) {
  uint64_t total = 0;
  for (const auto* maps : {&step.result.d, &step.f, &step.g, &step.h}) {
    for (const Matrix& matrix : *maps) total += matrix.entries();
  }
  return total;
}

}  // namespace homcert::solver
