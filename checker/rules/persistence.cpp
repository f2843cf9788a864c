// The rules for a barcode (spec, section 11).
#include <numeric>

#include "checker/rules/rules.hpp"

namespace homcert::checker {
namespace {

Matrix transposed(const Matrix& d, size_t rows) {
  // While the entries are placed, starts[i + 1] is the next free place of row i.
  Indices starts(rows + 2, 0), columns(d.entries());
  std::vector<Integer> values(d.all_ones() ? 0 : d.entries());
  for (const Index row : d.rows()) ++starts[row + 2];
  std::partial_sum(starts.begin(), starts.end(), starts.begin());
  for (Index column = 0; column < d.width(); ++column) {
    for (const auto entry : d.column(column)) {
      if (!values.empty()) values[starts[entry.row + 1]] = entry.value;
      columns[starts[entry.row + 1]++] = column;
    }
  }
  starts.pop_back();
  return {std::move(starts), std::move(columns), std::move(values)};
}

// The ranks of one degree, reversed for the mirror image of a rule.
struct OrientedRanks {
  OrientedRanks(const Ranks& ranks, bool reversed)
      : ranks_(ranks.data()), flipped_bits_(reversed ? UINT32_MAX : 0) {}
  Rank operator[](Index cell) const { return ranks_[cell] ^ flipped_bits_; }

 private:
  const Rank* ranks_;
  Rank flipped_bits_;
};

// Each bar is written, and then kept only if it has a length: in noise, a branch would often be
// guessed wrong.
void add_bars(const std::vector<Ranks>& ranks, const std::vector<Indices>& values,
              const VectorField& field, size_t k, std::vector<Bar>& bars) {
  size_t kept = bars.size();
  bars.resize(kept + field.pairs[k].size());
  for (const Pair stored : field.pairs[k]) {
    const Pair pair = field.rows(k) == k ? stored : Pair{stored.target, stored.source};
    bars[kept] = {values[k][pair.source], values[k + 1][pair.target]};
    kept += ranks[k][pair.source] != ranks[k + 1][pair.target] ? 1 : 0;
  }
  bars.resize(kept);
}

void keep_cells(FilteredComplex& filtered, size_t k, const Indices& kept) {
  for (std::vector<Indices>* values : {&filtered.ranks, &filtered.pixels}) {
    if (values->empty()) continue;
    Indices& of_cells = (*values)[k];
    for (size_t i = 0; i < kept.size(); ++i) of_cells[i] = of_cells[kept[i]];
    of_cells.resize(kept.size());
  }
}

}  // namespace

void admit_filtration(const Ring& ring, const Subject& subject) {
  if (!ring.is_field()) {
    throw Rejection("ring", "a barcode needs a field: Z2, or Z and another prime");
  }
  Cells wanted = subject.matrices.cells, listed;
  if (subject.kind == ComplexKind::simplicial) wanted = {subject.facets.width()};
  if (subject.is_image()) wanted = {subject.mask.rows() * subject.mask.width()};
  for (const Ranks& ranks : subject.filtration.value().ranks) listed.push_back(ranks.size());
  if (listed != wanted) {
    throw Rejection("shape", "there must be one rank for each pixel, facet or cell");
  }
}

void check_levels(const FilteredComplex& filtered, Held& held) {
  for (size_t k = 0; k < filtered.complex.d.size(); ++k) {
    for (Index cell = 0; cell < filtered.complex.d[k].width(); ++cell) {
      for (const Index face : filtered.complex.d[k].rows(cell)) {
        if (filtered.ranks[k][face] > filtered.ranks[k + 1][cell]) {
          throw Rejection("levels", "the cell enters before one of its faces", k + 1, cell);
        }
      }
    }
  }
  held.emplace_back("levels");
}

void set_mirrors(Budget& budget, FilteredComplex& filtered, const std::vector<uint64_t>& degrees) {
  ChainComplex& complex = filtered.complex;
  if (!degrees.empty() && std::ranges::max(degrees) >= complex.d.size()) {
    throw Rejection("shape", "\"mirror\" names a degree that has no pairs");
  }
  for (size_t k = 0; k < complex.d.size(); ++k) {
    const size_t was_mirrored = filtered.mirrored >> k & 1;
    if ((std::ranges::count(degrees, k) > 0) == (was_mirrored == 1)) continue;
    budget.spend(3 * Budget::per_stored * complex.d[k].entries());
    complex.d[k] = transposed(complex.d[k], complex.cells[k + was_mirrored]);
    filtered.mirrored ^= Degrees{1} << k;
  }
}

// Why this keeps the bars. Take as a new basis each target t, its boundary dt in place of its
// source, and each critical cell with the targets on its V-paths added. By 1, dt has the source's
// rank, and by 2 the critical cell keeps its own. In that basis each pair splits off as one bar.
// The mirror image is the same argument on the transposed matrix with the ranks reversed, which has
// the same bars. Degrees that differ in their choice are cancelled one by one, from the top down.
void check_filtration(const FilteredComplex& filtered, const VectorField& field, size_t k) {
  const Matrix& d = filtered.complex.d[k];
  const size_t rows = field.rows(k), columns = field.columns(k);
  const bool mirrored = rows != k;
  const OrientedRanks lower(filtered.ranks[rows], mirrored),
      upper(filtered.ranks[columns], mirrored);

  // 1. No face of a target is higher than that target's source.
  Ranks reach(field.roles[rows].size(), 0);  // the highest target on any V-path from a cell
  for (const auto [source, target] : field.pairs[k]) {
    Rank highest = upper[target];
    for (const Index face : d.rows(target)) {
      if (lower[face] > lower[source]) {
        throw Rejection("filtration",
                        "the first half: a neighbour of its partner is beyond its level", rows,
                        source);
      }
      highest = std::max(highest, reach[face]);
    }
    reach[source] = highest;
  }

  // 2. No V-path from the boundary of a critical cell passes through a target that is higher than
  // that cell. In the mirror image the targets of the degree below are tested like critical cells,
  // or else each of two degrees could rely on the other.
  for (Index cell = 0; cell < d.width(); ++cell) {
    const Role role = field.roles[columns][cell];
    if (role == Role::source || (role == Role::target && !mirrored)) continue;
    for (const Index face : d.rows(cell)) {
      if (reach[face] <= upper[cell]) continue;
      throw Rejection("filtration", "the second half: a V-path joins it to a pair beyond its level",
                      columns, cell);
    }
  }
}

void split(FilteredComplex& filtered, const VectorField& field, size_t k) {
  add_bars(filtered.ranks, filtered.ranks, field, k, filtered.bars[k]);
  if (!filtered.pixels.empty()) {
    add_bars(filtered.ranks, filtered.pixels, field, k, filtered.places[k]);
  }
}

void keep_critical(FilteredComplex& filtered, const VectorField& field) {
  for (size_t k = 0; k < filtered.ranks.size(); ++k) keep_cells(filtered, k, field.critical[k]);
}

void keep_degrees(FilteredComplex& filtered, size_t degrees) {
  filtered.complex.cells.resize(degrees);
  filtered.complex.d.resize(degrees - 1);
  filtered.ranks.resize(degrees);
}

// Such a cell is a summand by itself, since nothing has it as a face.
void drop_top_cycles(FilteredComplex& filtered) {
  const size_t top = filtered.complex.d.size();
  if ((filtered.mirrored >> (top - 1) & 1) != 0) return;
  Matrix& d = filtered.complex.d.back();
  Indices kept;
  for (Index cell = 0; cell < d.width(); ++cell) {
    if (!d.rows(cell).empty()) kept.push_back(cell);
  }
  d.drop_zero_columns();
  keep_cells(filtered, top, kept);
  filtered.complex.cells[top] = kept.size();
}

void split_the_rest(FilteredComplex& filtered, Rank never) {
  for (size_t k = 0; k < filtered.ranks.size(); ++k) {
    for (size_t cell = 0; cell < filtered.ranks[k].size(); ++cell) {
      if (filtered.ranks[k][cell] == never) continue;
      filtered.bars[k].push_back({filtered.ranks[k][cell], never});
      if (!filtered.pixels.empty()) filtered.places[k].push_back({filtered.pixels[k][cell], 0});
    }
  }
}

}  // namespace homcert::checker
