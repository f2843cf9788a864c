// d' without h: each source that a critical boundary can reach is rewritten, once, as a sum of
// critical cells.
#include "common/format/parallel.hpp"
#include "solver/homology/algebra/accumulator.hpp"
#include "solver/homology/algebra/morse.hpp"

namespace homcert::solver {
namespace {

class Flow {
 public:
  Flow(const Ring& ring, const Matrix& d, const std::vector<Index>& critical, size_t criticals)
      : ring_(ring), d_(d), image_(critical), criticals_(criticals), sum_(ring, criticals) {}

  // All sources below this one must have been rewritten.
  void rewrite(Pair pair) {
    const Matrix::Column faces = d_.column(pair.target);
    const Integer factor = ring_.reduce(minus(ring_.inverse(pivot(d_, pair))));
    // Most sources of an image just flow to one neighbour, whose sum they can share.
    if (faces.size() == 2) {
      for (const auto [row, value] : faces) {
        if (row != pair.source && ring_.reduce(product(value, factor)).is_one()) {
          image_[pair.source] = image_[row];
          return;
        }
      }
    }
    add_boundary(pair.target, factor);
    image_[pair.source] = static_cast<Index>(criticals_ + sums_.width());
    sum_.append_unsorted_to(sums_);
  }

  void append_boundary(Index cell, Matrix& result) {
    add_boundary(cell, 1);
    sum_.append_to(result);
  }

 private:
  void add_boundary(Index cell, const Integer& factor) {
    for (const auto [row, value] : d_.column(cell)) {
      const Index image = image_[row];
      if (image == no_cell) continue;
      const Integer weight = ring_.reduce(product(value, factor));
      if (image < criticals_) {
        sum_.add(image, weight);
      } else {
        sum_.add(sums_.column(image - criticals_), weight);
      }
    }
  }

  const Ring& ring_;
  const Matrix& d_;
  std::vector<Index> image_;  // a critical cell; past those, a column of sums_; no_cell for zero
  size_t criticals_;
  Matrix sums_;
  Accumulator sum_;
};

Matrix reduced_boundary(const Ring& ring, const Matrix& d, const std::vector<Pair>& pairs,
                        const CriticalCells& critical, size_t k) {
  Matrix result;
  if (d.entries() == 0 || critical.count[k] == 0 || critical.count[k + 1] == 0) return result;
  const std::vector<Index>& columns = critical.number[k + 1];

  std::vector<uint8_t> wanted(critical.number[k].size());
  for (Index cell = 0; cell < columns.size(); ++cell) {
    if (columns[cell] == no_cell) continue;
    for (const auto face : d.column(cell)) wanted[face.row] = 1;
  }
  for (const Pair pair : pairs) {
    if (wanted[pair.source] == 0) continue;
    for (const auto face : d.column(pair.target)) wanted[face.row] = 1;
  }

  Flow flow(ring, d, critical.number[k], critical.count[k]);
  for (auto pair = pairs.rbegin(); pair != pairs.rend(); ++pair) {
    if (wanted[pair->source] != 0) flow.rewrite(*pair);
  }
  for (Index cell = 0; cell < columns.size(); ++cell) {
    if (columns[cell] != no_cell) flow.append_boundary(cell, result);
  }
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

ChainComplex reduced_complex(const Ring& ring, const ChainComplex& complex, const Field& field, size_t threads) {
  const CriticalCells critical(complex.cells, field);
  ChainComplex result{critical.count, std::vector<Matrix>(complex.d.size())};
  run_tasks(complex.d.size(), threads,
            [&](size_t k) { result.d[k] = reduced_boundary(ring, complex.d[k], field[k], critical, k); });
  return result;
}

}  // namespace homcert::solver
