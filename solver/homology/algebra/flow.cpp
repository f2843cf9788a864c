// d' without h: each source that a critical boundary can reach is rewritten, once, as a sum of
// critical cells.
#include <numeric>

#include "common/format/parallel.hpp"
#include "solver/homology/algebra/accumulator.hpp"
#include "solver/homology/algebra/morse.hpp"
#include "solver/homology/checking_work.hpp"

namespace homcert::solver {
namespace {

class Flow {
 public:
  Flow(const Ring& ring, const Matrix& d, const std::vector<Index>& critical, size_t criticals)
      : ring_(ring), d_(d), image_(critical), criticals_(criticals), sum_(ring, criticals) {}

  // All sources below this one must have been rewritten.
  void rewrite(Pair pair) {
    // Most sources of an image just flow to one neighbour, whose sum they can share.
    if (is_difference(pair.target)) {
      const std::span<const Index> ends = d_.rows(pair.target);
      image_[pair.source] = image_[ends[0] ^ ends[1] ^ pair.source];
      return;
    }
    add_boundary(pair.target, ring_.reduce(minus(ring_.inverse(pivot(d_, pair)))));
    image_[pair.source] = static_cast<Index>(criticals_ + sums_.width());
    sum_.append_unsorted_to(sums_);
  }

  void append_boundary(Index cell, Matrix& result) {
    const std::span<const Index> faces = d_.rows(cell);
    if (faces.empty() || (is_difference(cell) && image_[faces[0]] == image_[faces[1]])) return result.end_column();
    add_boundary(cell, 1);
    sum_.append_to(result);
  }

  // Beyond the work on the cells. An entry of d takes a product, and so does each term of the flow that it weighs.
  uint64_t checking_work(const Matrix& result) const {
    const uint64_t price = std::max(price_of_product(ring_, d_, sums_), price_of_product(ring_, d_, d_));
    return 2 * d_.entries() + (d_.entries() + terms_) * price +
           Budget::per_stored * (sums_.entries() + result.entries());
  }

 private:
  // Whether the boundary is a multiple of one face less another.
  bool is_difference(Index cell) const {
    if (d_.rows(cell).size() != 2) return false;
    if (d_.all_ones()) return ring_.modulus() == 2;
    const Integer* values = d_.column(cell).values;
    return ring_.reduce(sum(values[0], values[1])).is_zero();
  }

  void add_boundary(Index cell, const Integer& factor) {
    for (const auto [row, value] : d_.column(cell)) {
      const Index image = image_[row];
      if (image == no_cell) continue;
      const Integer weight = ring_.reduce(product(value, factor));
      if (image < criticals_) {
        sum_.add(image, weight);
      } else {
        sum_.add(sums_.column(image - criticals_), weight);
        terms_ += sums_.rows(image - criticals_).size();
      }
    }
  }

  const Ring& ring_;
  const Matrix& d_;
  std::vector<Index> image_;  // a critical cell; past those, a column of sums_; no_cell for zero
  size_t criticals_;
  Matrix sums_;
  Accumulator sum_;
  uint64_t terms_ = 0;
};

enum class Wanted : uint8_t { no, yes };

// The rows that a V-path from the boundary of a critical column reaches. In a graph it is quicker to take them all.
std::vector<Wanted> wanted_rows(const Matrix& d, const std::vector<Pair>& pairs, const CriticalCells& critical,
                                size_t k) {
  const bool is_graph = k == 0 && d.entries() <= 2 * d.width();
  std::vector<Wanted> wanted(critical.number[k].size(), is_graph ? Wanted::yes : Wanted::no);
  if (is_graph) return wanted;
  for (Index cell = 0; cell < d.width(); ++cell) {
    if (critical.number[k + 1][cell] == no_cell) continue;
    for (const Index face : d.rows(cell)) wanted[face] = Wanted::yes;
  }
  for (const Pair pair : pairs) {
    if (wanted[pair.source] == Wanted::no) continue;
    for (const Index face : d.rows(pair.target)) wanted[face] = Wanted::yes;
  }
  return wanted;
}

Matrix reduced_boundary(const Ring& ring, const Matrix& d, const std::vector<Pair>& pairs,
                        const CriticalCells& critical, size_t k, uint64_t& checking_work) {
  Matrix result;
  checking_work = 2 * d.entries();
  if (d.entries() == 0 || critical.count[k] == 0 || critical.count[k + 1] == 0) return result;
  const std::vector<Index>& columns = critical.number[k + 1];
  const std::vector<Wanted> wanted = wanted_rows(d, pairs, critical, k);
  result.reserve(critical.count[k + 1], 0);

  Flow flow(ring, d, critical.number[k], critical.count[k]);
  for (auto pair = pairs.rbegin(); pair != pairs.rend(); ++pair) {
    if (wanted[pair->source] == Wanted::yes) flow.rewrite(*pair);
  }
  for (Index cell = 0; cell < columns.size(); ++cell) {
    if (columns[cell] != no_cell) flow.append_boundary(cell, result);
  }
  checking_work = flow.checking_work(result);
  return result;
}

}  // namespace

CriticalCells::CriticalCells(const Cells& cells, const Field& field) {
  for (const uint64_t size : cells) number.emplace_back(size);
  for (size_t k = 0; k < field.size(); ++k) {
    for (const Pair pair : field[k]) number[k][pair.source] = number[k + 1][pair.target] = no_cell;
  }
  for (std::vector<Index>& degree : number) {
    Index next = 0;
    for (Index& cell : degree) {
      const bool is_critical = cell == 0;
      cell |= next;  // without a branch: no_cell has every bit set
      next += is_critical ? 1 : 0;
    }
    count.push_back(next);
  }
}

Integer pivot(const Matrix& d, Pair pair) {
  if (d.all_ones()) return 1;
  for (const auto [row, value] : d.column(pair.target)) {
    if (row == pair.source) return value;
  }
  throw std::logic_error("a source is no face of its target");
}

ChainComplex reduced_complex(const Ring& ring, const ChainComplex& complex, const Field& field, size_t threads,
                             uint64_t* checking_work) {
  const CriticalCells critical(complex.cells, field);
  ChainComplex result{critical.count, std::vector<Matrix>(complex.d.size())};
  std::vector<uint64_t> work(complex.d.size());
  run_tasks(complex.d.size(), threads,
            [&](size_t k) { result.d[k] = reduced_boundary(ring, complex.d[k], field[k], critical, k, work[k]); });
  if (checking_work != nullptr) *checking_work = std::accumulate(work.begin(), work.end(), *checking_work);
  return result;
}

}  // namespace homcert::solver
