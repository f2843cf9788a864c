// The boundaries are made diagonal from the lowest degree up. A cell that has a boundary by then is
// in no boundary from above, since dd = 0, so the next matrix leaves it alone.
#include "solver/homology/algebra/smith.hpp"

#include <algorithm>
#include <map>

#include "solver/homology/algebra/lattice.hpp"
#include "solver/homology/algebra/morse.hpp"

namespace homcert::solver {
namespace {

using lattice::Lines;
using lattice::Vector;
using lattice::Vectors;

// A new basis of one degree, in terms of the old one.
struct Basis {
  explicit Basis(size_t cells) : vectors(lattice::unit_vectors(cells)), duals(vectors) {}

  Vectors vectors;
  Vectors duals;  // the rows of the inverse
};

// The rows of d, for the new basis of the lower degree.
Vectors rows_of(const Matrix& d, const Basis& lower) {
  Vectors old_rows(lower.duals.size());
  for (Index column = 0; column < d.width(); ++column) {
    for (const auto [row, value] : d.column(column)) {
      old_rows[row].push_back({column, value.to_mpz()});
    }
  }
  Vectors rows(old_rows.size());
  for (Index row = 0; row < rows.size(); ++row) {
    for (const lattice::Term& term : lower.duals[row]) {
      lattice::add_multiple(rows[row], term.value, old_rows[term.index]);
    }
  }
  return rows;
}

// Hermite's form of the columns and of the rows by turns, until no line has two entries. Each turn
// either clears a line or makes its first entry a proper divisor of what it was.
Vectors diagonal_columns(Vectors rows, Basis& lower, Basis& upper) {
  const auto is_diagonal = [](const Vectors& lines) {
    return std::ranges::all_of(lines, [](const Vector& line) { return line.size() <= 1; });
  };
  const size_t height = lower.vectors.size(), width = upper.vectors.size();
  // The first turn is the costly one, and costs less on the shorter lines.
  if (height > width) lattice::hermite_form({rows, lower.duals, lower.vectors}, width);
  while (true) {
    Vectors columns = lattice::transposed(rows, width);
    lattice::hermite_form({columns, upper.vectors, upper.duals}, height);
    if (is_diagonal(columns)) return columns;
    rows = lattice::transposed(columns, height);
    lattice::hermite_form({rows, lower.duals, lower.vectors}, width);
  }
}

// Turns the entries a and b of two columns into their gcd and lcm. With xa + yb = g,
//
//     [  x    y  ] [a 0] [1  -yb/g]  =  [g   0  ]
//     [-b/g  a/g ] [0 b] [1   xa/g]     [0  ab/g]
void merge(Vectors& columns, Index one, Index other, Basis& lower, Basis& upper) {
  lattice::Term& a = columns[one].front();
  lattice::Term& b = columns[other].front();
  const lattice::Rotation left = lattice::euclid(a.value, b.value);
  lattice::rotate_dual(lower.duals, lower.vectors, a.index, b.index, left);
  lattice::rotate_dual(upper.vectors, upper.duals, one, other, {1, 1, left.b * left.c, left.a * left.d});
  a.value = left.a * a.value + left.b * b.value;
  b.value *= left.d;
}

void make_divisibility_chain(Vectors& columns, Basis& lower, Basis& upper) {
  std::map<mpz_class, std::vector<Index>> by_size;
  const auto file = [&](Index column) { by_size[abs(columns[column][0].value)].push_back(column); };
  const auto take = [&](auto group) {
    const Index column = group->second.back();
    group->second.pop_back();
    if (group->second.empty()) by_size.erase(group);
    return column;
  };
  for (Index column = 0; column < columns.size(); ++column) {
    if (!columns[column].empty()) file(column);
  }
  while (true) {
    const auto smaller = std::adjacent_find(
        by_size.begin(), by_size.end(), [](const auto& one, const auto& next) { return next.first % one.first != 0; });
    if (smaller == by_size.end()) return;
    const Index other = take(std::next(smaller));
    const Index one = take(smaller);
    merge(columns, one, other, lower, upper);
    file(one);
    file(other);
  }
}

Matrix to_matrix(const Vectors& columns) {
  Matrix matrix;
  for (const Vector& column : columns) {
    for (const lattice::Term& term : column) matrix.add(term.index, Integer(term.value));
    matrix.end_column();
  }
  return matrix;
}

// In the new bases, h takes the source of each unit back to its target.
Matrix homotopy(const std::vector<Pair>& units, const Vectors& columns, const Basis& lower, const Basis& upper) {
  Vectors h(lower.duals.size());
  for (const Pair pair : units) {
    const mpz_class& sign = columns[pair.target].front().value;
    for (const lattice::Term& term : lower.duals[pair.source]) {
      lattice::add_multiple(h[term.index], sign * term.value, upper.vectors[pair.target]);
    }
  }
  return to_matrix(h);
}

Vectors only_critical(Vectors vectors, const std::vector<Index>& number) {
  Vectors kept;
  for (Index cell = 0; cell < vectors.size(); ++cell) {
    if (number[cell] != no_cell) kept.push_back(std::move(vectors[cell]));
  }
  return kept;
}

// Each column is combined at most once, and the shortest rows choose first. Only small entries
// take part: with large ones, every round would double the length of the numbers.
bool make_units(Vectors rows, Lines columns) {
  constexpr int largest = 64;
  std::ranges::stable_sort(rows, {}, &Vector::size);
  std::vector<bool> used(columns.lines.size());
  std::optional<size_t> shortest;
  for (Vector& row : rows) {
    if (shortest && row.size() > *shortest + 1) break;
    const size_t length = row.size();
    std::erase_if(row, [&](const lattice::Term& term) { return used[term.index] || abs(term.value) > largest; });
    const auto one =
        std::ranges::adjacent_find(row, [](const auto& a, const auto& b) { return gcd(a.value, b.value) == 1; });
    if (one == row.end()) continue;
    columns.rotate(one[0].index, one[1].index, lattice::euclid(one[0].value, one[1].value));
    used[one[0].index] = used[one[1].index] = true;
    shortest = shortest.value_or(length);
  }
  return shortest.has_value();
}

}  // namespace

std::optional<Step> unit_making_step(const ChainComplex& complex) {
  std::vector<Basis> bases(complex.cells.begin(), complex.cells.end());
  Step step{StepKind::explicit_maps, {complex.cells, {}}};
  bool made = false;
  for (size_t k = 0; k < complex.d.size(); ++k) {
    Vectors rows = rows_of(complex.d[k], bases[k]);
    Vectors columns = lattice::transposed(rows, complex.cells[k + 1]);
    made |= make_units(std::move(rows), {columns, bases[k + 1].vectors, bases[k + 1].duals});
    step.result.d.push_back(to_matrix(columns));
  }
  if (!made) return {};
  for (const Basis& basis : bases) {
    step.f.push_back(to_matrix(lattice::transposed(basis.duals, basis.duals.size())));
    step.g.push_back(to_matrix(basis.vectors));
  }
  step.h.resize(complex.d.size());
  return step;
}

Step smith_step(const ChainComplex& complex) {
  std::vector<Basis> bases(complex.cells.begin(), complex.cells.end());
  std::vector<Vectors> diagonals;
  Field units(complex.d.size());
  Step step;
  for (size_t k = 0; k < complex.d.size(); ++k) {
    Vectors columns = diagonal_columns(rows_of(complex.d[k], bases[k]), bases[k], bases[k + 1]);
    make_divisibility_chain(columns, bases[k], bases[k + 1]);
    for (Index cell = 0; cell < columns.size(); ++cell) {
      if (columns[cell].empty() || abs(columns[cell][0].value) != 1) continue;
      units[k].push_back({columns[cell][0].index, cell});
    }
    step.h.push_back(homotopy(units[k], columns, bases[k], bases[k + 1]));
    diagonals.push_back(std::move(columns));
  }

  const CriticalCells critical(complex.cells, units);
  step.result.cells = critical.count;
  for (size_t k = 0; k < bases.size(); ++k) {
    const Vectors rows = only_critical(std::move(bases[k].duals), critical.number[k]);
    step.f.push_back(to_matrix(lattice::transposed(rows, complex.cells[k])));
    step.g.push_back(to_matrix(only_critical(std::move(bases[k].vectors), critical.number[k])));
  }
  for (size_t k = 0; k < diagonals.size(); ++k) {
    Vectors columns = only_critical(std::move(diagonals[k]), critical.number[k + 1]);
    for (Vector& column : columns) {
      for (lattice::Term& term : column) term.index = critical.number[k][term.index];
    }
    step.result.d.push_back(to_matrix(columns));
  }
  return step;
}

}  // namespace homcert::solver
