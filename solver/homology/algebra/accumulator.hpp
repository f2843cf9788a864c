#pragma once

#include <algorithm>
#include <vector>

#include "solver/homology/algebra/ring.hpp"

namespace homcert::solver {

// A sparse column being summed, in Gustavson's way: dense values, and a list of the rows touched.
class Accumulator {
 public:
  Accumulator(const Ring& ring, size_t rows) : ring_(ring), values_(rows), touched_(rows) {}

  void add(Index row, const Integer& value) {
    if (touched_[row] == Touched::no) {
      touched_[row] = Touched::yes;
      rows_.push_back(row);
    }
    values_[row] = sum(values_[row], value);
    // Keeps sums modulo a large prime in machine words.
    if (ring_.is_field() && values_[row].is_small() && std::abs(values_[row].small()) >> 61 != 0) {
      values_[row] = ring_.reduce(values_[row]);
    }
  }

  void add(Matrix::Column column, const Integer& factor) {
    for (const auto [row, value] : column) add(row, product(value, factor));
  }

  // Appends the sum to `matrix` as a column with ascending rows, and starts again from zero.
  void append_to(Matrix& matrix) {
    sort_rows();
    append_unsorted_to(matrix);
  }

  void append_unsorted_to(Matrix& matrix) {
    for (const Index row : rows_) {
      const Integer value = ring_.reduce(std::exchange(values_[row], {}));
      if (!value.is_zero()) matrix.add(row, value);
      touched_[row] = Touched::no;
    }
    rows_.clear();
    matrix.end_column();
  }

 private:
  enum class Touched : uint8_t { no, yes };

  void sort_rows() {
    if (rows_.size() < 2) return;
    if (16 * rows_.size() < touched_.size()) {
      std::ranges::sort(rows_);
      return;
    }
    rows_.clear();
    for (Index row = 0; row < touched_.size(); ++row) {
      if (touched_[row] == Touched::yes) rows_.push_back(row);
    }
  }

  const Ring& ring_;
  std::vector<Integer> values_;
  std::vector<Touched> touched_;
  std::vector<Index> rows_;
};

}  // namespace homcert::solver
