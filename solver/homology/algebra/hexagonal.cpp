// With 1 the targets, 2 the sources and 3 the critical cells (Romero and Sergeraert, "Discrete
// vector fields and fundamental algebraic topology"):
//
//     h = d₂₁⁻¹     f = [0, −d₃₁ h, 1]     g = [−h d₂₃; 0; 1]     d' = d₃₃ − d₃₁ h d₂₃
//
// Let u be the coefficient of a source σ in the boundary of its target τ. Then h(dτ) = τ and
// f(dτ) = 0, so both maps are found by back substitution, against the V-paths:
//
//     h(σ) = u⁻¹ τ − u⁻¹ h(dτ − uσ)        f(σ) = −u⁻¹ f(dτ − uσ)
//
// On a critical cell c, g(c) = c − h(dc) and d'(c) = f(dc).
#include <atomic>
#include <cstring>
#include <numeric>

#include "common/format/parallel.hpp"
#include "solver/homology/algebra/accumulator.hpp"
#include "solver/homology/algebra/morse.hpp"

namespace homcert::solver {
namespace {

// f or h on one degree, while its columns are found in the order of the V-paths. A column that has
// not been found is zero.
class BackSubstitution {
 public:
  BackSubstitution(const Ring& ring, const Matrix& d, size_t rows, size_t columns)
      : ring_(ring), binary_(ring.modulus() == 2), d_(d), places_(columns), sum_(ring, rows) {
    make_room(4 * columns);
  }

  uint64_t entries() const { return entries_; }

  void set_column(Index cell, Index row) {
    const size_t begin = stored_;
    store(row, 1);
    settle(cell, {static_cast<Index>(begin), 1});
  }

  // Finds the column of a source: with the term u⁻¹ τ for h, and without it for f.
  void solve(Pair pair, bool with_target) {
    if (binary_ && solve_unbranched(pair, with_target)) return;
    const size_t begin = stored_;
    const auto keep = [&](Index row, const Integer& value) { store(row, value); };
    const Integer inverse = ring_.inverse(pivot(d_, pair));
    image_of_boundary(pair.target, minus(inverse), with_target ? inverse : 0, keep);
    settle(pair.source, {static_cast<Index>(begin), static_cast<Index>(stored_ - begin)});
  }

  // Calls visit(row, value), by ascending row, on the image of `factor` times d(cell), plus `own` times the cell.
  void image_of_boundary(Index cell, const Integer& factor, const Integer& own, const auto& visit) {
    if (binary_ && short_sum(cell, !own.is_zero(), visit)) return;
    if (!own.is_zero()) sum_.add(cell, own);
    for (const auto [face, value] : d_.column(cell)) {
      sum_.add(column(face), binary_ ? value : ring_.reduce(product(value, factor)));
    }
    sum_.drain(visit);
  }

  Matrix matrix() const {
    if (entries_ == 0) return {};
    return binary_ ? matrix_of_ones() : matrix_with_values();
  }

 private:
  struct Place {
    Index begin = 0, size = 0;
  };

  // Most columns are short, and a copy of a fixed length has no branch to be guessed wrong. So each
  // array of rows has this much room past its end.
  static constexpr size_t slack = 8;
  static void copy_rows(const Index* from, size_t count, Index* to) {
    if (count <= slack) {
      std::array<Index, slack> rows{};  // since the two may overlap, and memmove would be a call
      std::memcpy(rows.data(), from, sizeof rows);
      std::memcpy(to, rows.data(), sizeof rows);
    } else {
      std::copy_n(from, count, to);
    }
  }

  Matrix::Column column(Index cell) const {
    const Place place = places_[cell];
    return {{rows_.data() + place.begin, place.size}, binary_ ? nullptr : values_.data() + place.begin};
  }

  void make_room(size_t count) {
    if (stored_ + count + slack <= rows_.size()) return;
    rows_.resize(std::max(stored_ + count + slack, 2 * rows_.size()));
  }

  void store(Index row, const Integer& value) {
    make_room(1);
    rows_[stored_++] = row;
    if (!binary_) values_.push_back(value);
  }

  void settle(Index cell, Place place) {
    places_[cell] = place;
    entries_ += place.size;
  }

  // Most V-paths do not branch: at most one face of the target has a column that is not zero. Over
  // Z2 the source has that same column in f, and in h it has the target as well.
  bool solve_unbranched(Pair pair, bool with_target) {
    size_t branches = 0;
    Place next;
    for (const Index face : d_.rows(pair.target)) {
      const Place place = places_[face];
      branches += place.size != 0 ? 1 : 0;
      next = place.size != 0 ? place : next;
    }
    if (branches > 1) return false;
    if (with_target) {
      make_room(next.size + 1);
      Index* const rows = rows_.data() + stored_;
      copy_rows(rows_.data() + next.begin, next.size, rows + 1);
      size_t position = 0;
      for (; position < next.size && rows[position + 1] < pair.target; ++position) rows[position] = rows[position + 1];
      rows[position] = pair.target;
      next = {static_cast<Index>(stored_), next.size + 1};
      stored_ += next.size;
    }
    settle(pair.source, next);
    return true;
  }

  // Over Z2 most sums have a few terms, which are quicker sorted than accumulated. False if this one has more.
  bool short_sum(Index cell, bool with_cell, const auto& visit) {
    constexpr size_t most_terms = 3 * slack;
    std::array<Index, most_terms + slack> terms, stack;
    size_t count = with_cell ? 1 : 0;
    terms[0] = cell;
    for (const Index face : d_.rows(cell)) {
      const Place place = places_[face];
      if (count + place.size > most_terms) return false;
      copy_rows(rows_.data() + place.begin, place.size, &terms[count]);
      count += place.size;
    }
    for (size_t i = 1; i < count; ++i) {
      const Index term = terms[i];
      size_t place = i;
      for (; place > 0 && terms[place - 1] > term; --place) terms[place] = terms[place - 1];
      terms[place] = term;
    }
    // A stack, on which two equal terms cancel.
    size_t kept = 0;
    stack[0] = no_cell;
    for (size_t i = 0; i < count; ++i) {
      stack[kept + 1] = terms[i];
      kept = stack[kept] == terms[i] ? kept - 1 : kept + 1;
    }
    for (size_t i = 1; i <= kept; ++i) visit(stack[i], 1);
    return true;
  }

  Matrix matrix_of_ones() const {
    size_t width = places_.size();
    while (places_[width - 1].size == 0) --width;  // the rest need not be written
    Indices starts(width + 1), rows(entries_ + slack);
    Index end = starts[0] = 0;
    for (size_t cell = 0; cell < width; ++cell) {
      copy_rows(rows_.data() + places_[cell].begin, places_[cell].size, rows.data() + end);
      starts[cell + 1] = end += places_[cell].size;
    }
    rows.resize(entries_);
    return {std::move(starts), std::move(rows)};
  }

  Matrix matrix_with_values() const {
    Matrix result;
    result.reserve(places_.size(), entries_);
    for (Index cell = 0; cell < places_.size(); ++cell) {
      for (const auto [row, value] : column(cell)) result.add(row, value);
      result.end_column();
    }
    return result;
  }

  const Ring& ring_;
  bool binary_;
  const Matrix& d_;
  std::vector<Place> places_;  // by cell: where its column lies in rows_ and values_
  Indices rows_;
  std::vector<Integer> values_;  // empty over Z2
  size_t stored_ = 0;
  uint64_t entries_ = 0;  // of all the columns, though some are stored once for many cells
  Accumulator sum_;
};

Matrix projection(const std::vector<Index>& critical) {
  Indices starts(critical.size() + 1);
  Index count = starts[0] = 0;
  for (size_t cell = 0; cell < critical.size(); ++cell) starts[cell + 1] = count += critical[cell] != no_cell ? 1 : 0;
  Indices rows(count);
  std::iota(rows.begin(), rows.end(), 0);
  return {std::move(starts), std::move(rows)};
}

// The critical cells of a degree, ascending. Each cell is written, and then kept or not, which needs no branch.
Indices listed(const CriticalCells& critical, size_t k) {
  Indices cells(critical.count[k]);
  for (Index cell = 0, found = 0; found < cells.size(); ++cell) {
    cells[found] = cell;
    found += critical.number[k][cell] != no_cell ? 1 : 0;
  }
  return cells;
}

// Fills in the maps that the pairs between degrees k and k + 1 decide. Each function returns false
// as soon as its map has more than `most_entries`.
struct Degree {
  const Ring& ring;
  const Matrix& d;
  const std::vector<Pair>& pairs;
  const CriticalCells& critical;
  size_t k;
  uint64_t most_entries;
  Indices columns = listed(critical, k + 1);

  bool solve(BackSubstitution& map, bool with_targets) const {
    for (auto pair = pairs.rbegin(); pair != pairs.rend(); ++pair) {
      map.solve(*pair, with_targets);
      if (map.entries() > most_entries) return false;
      limits::require(map.entries(), limits::entries, "entries in a matrix");
    }
    return true;
  }

  bool fill_h_and_g(Step& step) const {
    BackSubstitution h(ring, d, critical.number[k + 1].size(), critical.number[k].size());
    if (!solve(h, true)) return false;
    step.h[k] = h.matrix();
    Matrix g;
    g.reserve(critical.count[k + 1], 4 * critical.count[k + 1]);
    for (size_t i = 0; i < columns.size() && g.entries() <= most_entries; ++i) {
      h.image_of_boundary(columns[i], -1, 1, [&](Index row, const Integer& value) { g.add(row, value); });
      g.end_column();
    }
    step.g[k + 1] = std::move(g);
    return step.g[k + 1].entries() <= most_entries;
  }

  bool fill_f_and_d(Step& step) const {
    BackSubstitution f(ring, d, critical.count[k], critical.number[k].size());
    for (Index row = 0; const Index cell : listed(critical, k)) f.set_column(cell, row++);
    if (!solve(f, false)) return false;
    step.f[k] = f.matrix();
    Matrix reduced;
    reduced.reserve(columns.size(), 2 * columns.size());
    for (size_t i = 0; i < columns.size() && reduced.entries() <= most_entries; ++i) {
      f.image_of_boundary(columns[i], 1, 0, [&](Index row, const Integer& value) { reduced.add(row, value); });
      reduced.end_column();
    }
    if (reduced.entries() > 0) step.result.d[k] = std::move(reduced);
    return step.result.d[k].entries() <= most_entries;
  }
};

}  // namespace

std::optional<Step> explicit_step(const Ring& ring, const ChainComplex& complex, const Field& field, size_t threads,
                                  uint64_t most_entries) {
  const CriticalCells critical(complex.cells, field);
  const size_t top = complex.cells.size() - 1;
  Step step;
  step.result = {critical.count, std::vector<Matrix>(top)};
  step.f.resize(top + 1);
  step.g.resize(top + 1);
  step.h.resize(top);

  std::atomic<bool> too_large = false;
  run_tasks(2 * top + 1, threads, [&](size_t task) {
    const size_t k = task / 2;
    if (too_large) return;
    if (k == top) {
      step.g.front() = {1, listed(critical, 0), {}};
      step.f.back() = projection(critical.number.back());
      return;
    }
    const Degree degree{ring, complex.d[k], field[k], critical, k, most_entries};
    if (!(task % 2 == 0 ? degree.fill_h_and_g(step) : degree.fill_f_and_d(step))) too_large = true;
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
