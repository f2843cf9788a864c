// The algorithm of Romero and Sergeraert, as Poza, Domínguez, Heras and Rubio certify it: each row
// in order takes the first unused column that holds a unit there and closes no cycle.
#include "solver/homology/algebra/morse.hpp"
#include "solver/homology/fields/cofaces.hpp"
#include "solver/homology/fields/fields.hpp"
#include "solver/homology/fields/order.hpp"

namespace homcert::solver {
namespace {

class Pairing {
 public:
  Pairing(const Matrix& d, size_t rows)
      : d_(d), target_(rows, no_cell), entered_(rows), visited_in_(rows), used_(d.width()) {}

  bool is_used(Index column) const { return used_[column]; }

  // A search from the target's other faces. A transitive closure would be quadratic in memory.
  bool closes_cycle(Pair pair) {
    if (!entered_[pair.source]) return false;
    ++search_;
    pending_.assign(1, pair.target);
    while (!pending_.empty()) {
      const Index column = pending_.back();
      pending_.pop_back();
      for (const auto face : d_.column(column)) {
        if (face.row == pair.source && column != pair.target) return true;
        if (target_[face.row] == no_cell || visited_in_[face.row] == search_) continue;
        visited_in_[face.row] = search_;
        pending_.push_back(target_[face.row]);
      }
    }
    return false;
  }

  void add(Pair pair) {
    target_[pair.source] = pair.target;
    used_[pair.target] = true;
    for (const auto face : d_.column(pair.target)) entered_[face.row] = true;
  }

 private:
  const Matrix& d_;
  std::vector<Index> target_;
  std::vector<bool> entered_;  // by row: some V-path leads to it
  std::vector<uint64_t> visited_in_;
  std::vector<bool> used_;
  std::vector<Index> pending_;
  uint64_t search_ = 0;
};

std::vector<Pair> pair_rows(const Ring& ring, const Matrix& d, const std::vector<bool>& is_target) {
  const Cofaces cofaces(d, is_target.size());
  Pairing pairing(d, is_target.size());
  std::vector<Pair> pairs;
  for (Index row = 0; row < is_target.size(); ++row) {
    if (is_target[row]) continue;
    for (const Index column : cofaces.of(row)) {
      const Pair pair{row, column};
      if (pairing.is_used(column) || !ring.is_unit(pivot(d, pair))) continue;
      if (pairing.closes_cycle(pair)) continue;
      pairing.add(pair);
      pairs.push_back(pair);
      break;
    }
  }
  return pairs;
}

}  // namespace

Field romero_sergeraert_field(const Ring& ring, const ChainComplex& complex) {
  Field field(complex.d.size());
  for (size_t k = 0; k < field.size(); ++k) {
    std::vector<bool> is_target(complex.cells[k]);
    if (k > 0) {
      for (const Pair pair : field[k - 1]) is_target[pair.target] = true;
    }
    field[k] = pair_rows(ring, complex.d[k], is_target);
  }
  return sorted_by_longest_path(ring, complex, field);
}

}  // namespace homcert::solver
