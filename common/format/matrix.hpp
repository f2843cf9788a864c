#pragma once

#include <algorithm>
#include <vector>

#include "common/format/integer.hpp"
#include "common/format/limits.hpp"

namespace homcert {

using Index = uint32_t;

// Storage for a sparse matrix, filled one column after another, with each row at most once in a
// column. It has no fixed shape: the columns past the last stored one are zero.
class Matrix {
 public:
  struct Entry {
    Index row;
    const Integer& value;
  };

  struct Iterator {
    const Matrix* matrix;
    size_t position;
    Entry operator*() const { return {matrix->rows_[position], matrix->value(position)}; }
    void operator++() { ++position; }
    bool operator!=(const Iterator& other) const { return position != other.position; }
  };

  struct Column {
    Iterator first, last;
    Iterator begin() const { return first; }
    Iterator end() const { return last; }
    size_t size() const { return last.position - first.position; }
  };

  Column column(size_t j) const {
    if (j >= width()) return {{this, 0}, {this, 0}};
    return {{this, starts_[j]}, {this, starts_[j + 1]}};
  }

  // The least shape that holds what is stored.
  size_t width() const { return starts_.size() - 1; }
  size_t height() const { return height_; }
  size_t entries() const { return rows_.size(); }
  bool all_ones() const { return values_.empty(); }

  void reserve(size_t columns, size_t entry_count) {
    starts_.reserve(columns + 1);
    rows_.reserve(entry_count);
  }

  void add(Index row, const Integer& value) {
    if (!value.is_one() || !all_ones()) add_value(value);
    rows_.push_back(row);
    height_ = std::max(height_, size_t{row} + 1);
  }

  void end_column() {
    limits::require(rows_.size(), limits::entries, "entries in a matrix");
    starts_.push_back(static_cast<Index>(rows_.size()));
  }

 private:
  static inline const Integer one{1};

  const Integer& value(size_t position) const { return all_ones() ? one : values_[position]; }

  void add_value(const Integer& value) {
    if (all_ones()) values_.assign(rows_.size(), one);
    values_.push_back(value);
  }

  std::vector<Index> starts_{0};
  std::vector<Index> rows_;
  std::vector<Integer> values_;  // empty while every value is 1, as over Z2
  size_t height_ = 0;
};

}  // namespace homcert
