#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "common/format/integer.hpp"
#include "common/format/limits.hpp"

namespace homcert {

using Index = uint32_t;

// With this allocator a vector does not write zeros into the room that it makes.
template <class T>
struct Unfilled : std::allocator<T> {
  void construct(T* /*place*/) {}
};
using Indices = std::vector<Index, Unfilled<Index>>;

// Storage for a sparse matrix, filled one column after another, with each row at most once in a
// column. It has no fixed shape: the columns past the last stored one are zero.
class Matrix {
 public:
  struct Entry {
    Index row;
    const Integer& value;
  };

  struct Iterator {
    const Index* row;
    const Integer* value;
    size_t stride;  // 0 in a matrix of ones, whose entries all share one value
    Entry operator*() const { return {*row, *value}; }
    void operator++() { ++row, value += stride; }
    bool operator!=(const Index* end) const { return row != end; }
  };

  // A view, which lasts until its matrix changes.
  struct Column {
    std::span<const Index> rows;
    const Integer* values;  // null in a matrix of ones
    Iterator begin() const {
      return {rows.data(), values == nullptr ? &one : values, values == nullptr ? 0U : 1U};
    }
    const Index* end() const { return rows.data() + rows.size(); }
    size_t size() const { return rows.size(); }
  };

  Matrix() = default;
  // Column j is rows[starts[j]] up to rows[starts[j + 1]]. Without `values`, each is 1.
  Matrix(Indices starts, Indices rows, std::vector<Integer> values = {})
      : width_(starts.size() - 1),
        starts_(std::move(starts)),
        rows_(std::move(rows)),
        values_(std::move(values)) {}
  // Each column has `length` entries, so no starts are stored. Nothing may be added to such a
  // matrix.
  Matrix(size_t length, Indices rows, std::vector<Integer> values)
      : width_(rows.size() / length),
        length_(length),
        rows_(std::move(rows)),
        values_(std::move(values)) {}

  [[gnu::always_inline]] Column column(size_t j) const {
    return {rows(j), all_ones() || j >= width() ? nullptr
                                                : values_.data() + (rows(j).data() - rows_.data())};
  }
  [[gnu::always_inline]] std::span<const Index> rows(size_t j) const {
    if (j >= width()) return {};
    if (length_ != 0) return {rows_.data() + j * length_, length_};
    return {rows_.data() + starts_[j], rows_.data() + starts_[j + 1]};
  }
  const Indices& rows() const { return rows_; }

  // The least shape that holds what is stored. The height takes a pass over the entries.
  size_t width() const { return width_; }
  size_t height() const { return rows_.empty() ? 0 : size_t{std::ranges::max(rows_)} + 1; }
  size_t entries() const { return rows_.size(); }
  bool all_ones() const { return values_.empty(); }

  void reserve(size_t columns, size_t entry_count) {
    starts_.reserve(columns + 1);
    rows_.reserve(entry_count);
  }

  void add(Index row, const Integer& value) {
    if (!value.is_one() || !all_ones()) add_value(value);
    rows_.push_back(row);
  }

  void end_column() {
    limits::require(rows_.size(), limits::entries, "entries in a matrix");
    starts_.push_back(static_cast<Index>(rows_.size()));
    ++width_;
  }

  // The others keep their order. It must have been filled column by column.
  void drop_zero_columns() {
    starts_.erase(std::unique(starts_.begin(), starts_.end()), starts_.end());
    width_ = starts_.size() - 1;
  }

 private:
  static inline const Integer one{1};

  void add_value(const Integer& value) {
    if (all_ones()) values_.assign(rows_.size(), one);
    values_.push_back(value);
  }

  size_t width_ = 0, length_ = 0;
  Indices starts_{0};
  Indices rows_;
  std::vector<Integer> values_;  // empty while every value is 1, as over Z2
};

}  // namespace homcert
