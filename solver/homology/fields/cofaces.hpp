#pragma once

#include <span>
#include <vector>

#include "common/format/matrix.hpp"

namespace homcert::solver {

// For each row of a matrix, the columns that have an entry there, ascending.
class Cofaces {
 public:
  Cofaces(const Matrix& d, size_t rows) : ends_(rows + 1), columns_(d.entries()) {
    for (size_t column = 0; column < d.width(); ++column) {
      for (const auto entry : d.column(column)) ++ends_[entry.row + 1];
    }
    Index start = 0;
    for (Index& place : ends_) start += std::exchange(place, start);
    for (Index column = 0; column < d.width(); ++column) {
      for (const auto entry : d.column(column)) columns_[ends_[entry.row + 1]++] = column;
    }
  }

  std::span<const Index> of(Index row) const {
    return {columns_.data() + ends_[row], columns_.data() + ends_[row + 1]};
  }

 private:
  std::vector<Index> ends_;
  std::vector<Index> columns_;
};

}  // namespace homcert::solver
