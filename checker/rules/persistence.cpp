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

void check_filtration(const FilteredComplex& filtered, const VectorField& field, size_t k) {
  const Matrix& d = filtered.complex.d[k];
  const bool mirrored = field.rows(k) != k;
  const Rank reversal = mirrored ? UINT32_MAX : 0;
  const auto lower = [&, ranks = filtered.ranks[field.rows(k)].data()](Index row) { return ranks[row] ^ reversal; };
  const auto upper = [&, ranks = filtered.ranks[field.columns(k)].data()](Index cell) {
    return ranks[cell] ^ reversal;
  };

  Ranks reach(field.roles[field.rows(k)].size(), 0);  // the highest target on any V-path from a cell
  for (const Pair pair : field.pairs[k]) {
    Rank highest = upper(pair.target);
    for (const Index face : d.rows(pair.target)) {
      if (lower(face) > lower(pair.source)) {
        throw Rejection("filtration", "the first half: a neighbour of its partner is beyond its level", field.rows(k),
                        pair.source);
      }
      highest = std::max(highest, reach[face]);
    }
    reach[pair.source] = highest;
  }
  // By role: critical, source, target. The mirror image covers the targets of the degree below too, or else each of
  // two degrees could rely on the other.
  const std::array<Rank, 3> exemption{0, UINT32_MAX, mirrored ? 0 : UINT32_MAX};
  for (Index cell = 0; cell < d.width(); ++cell) {
    const Rank most = upper(cell) | exemption[static_cast<size_t>(field.roles[field.columns(k)][cell])];
    for (const Index face : d.rows(cell)) {
      if (reach[face] <= most) continue;
      throw Rejection("filtration", "the second half: a V-path joins it to a pair beyond its level", field.columns(k),
                      cell);
    }
  }
}

// Each bar is written, and then kept only if it has a length: in noise, a branch would often be guessed wrong.
void add_bars(const std::vector<Ranks>& ranks, const std::vector<Indices>& values, const VectorField& field, size_t k,
              std::vector<Bar>& bars) {
  size_t kept = bars.size();
  bars.resize(kept + field.pairs[k].size());
  for (const Pair stored : field.pairs[k]) {
    const Pair pair = field.rows(k) == k ? stored : Pair{stored.target, stored.source};
    bars[kept] = {values[k][pair.source], values[k + 1][pair.target]};
    kept += ranks[k][pair.source] != ranks[k + 1][pair.target] ? 1 : 0;
  }
  bars.resize(kept);
}

}  // namespace

void admit_filtration(const Ring& ring, const Subject& subject) {
  if (!ring.is_field()) throw Rejection("ring", "a barcode needs a field: Z2, or Z and another prime");
  Cells wanted = subject.matrices.cells, listed;
  if (subject.kind == ComplexKind::simplicial) wanted = {subject.facets.width()};
  if (subject.is_image()) wanted = {subject.mask.rows() * subject.mask.width()};
  for (const Ranks& ranks : subject.filtration.value().ranks) listed.push_back(ranks.size());
  if (listed != wanted) throw Rejection("shape", "there must be one rank for each pixel, facet or cell");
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

void split(FilteredComplex& filtered, const VectorField& field, size_t k) {
  check_filtration(filtered, field, k);
  add_bars(filtered.ranks, filtered.ranks, field, k, filtered.bars[k]);
  if (!filtered.pixels.empty()) add_bars(filtered.ranks, filtered.pixels, field, k, filtered.places[k]);
}

void keep_critical(FilteredComplex& filtered, const VectorField& field) {
  for (std::vector<Indices>* values : {&filtered.ranks, &filtered.pixels}) {
    for (size_t k = 0; Indices & of_cells : *values) {
      const Indices& critical = field.critical[k++];
      for (size_t i = 0; i < critical.size(); ++i) of_cells[i] = of_cells[critical[i]];
      of_cells.resize(critical.size());
    }
  }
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
