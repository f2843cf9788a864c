// The flow of the spec's section 6.7, as far as it has been found.
#pragma once

#include "checker/rules/chain.hpp"

namespace homcert::checker {

// The flow of a cell is a column of `sums`. A column never changes once written, so cells can share
// one.
struct Flows {
  // Column 0 is zero, and column i + 1 is the critical cell i. So a critical cell flows to itself,
  // and any other to zero until it is given a flow.
  Flows(size_t cells, const Indices& critical)
      : column_of(cells, 0), critical_count(critical.size()) {
    sums.end_column();
    for (Index i = 0; i < critical.size(); ++i) {
      column_of[critical[i]] = i + 1;
      sums.add(i, 1);
      sums.end_column();
    }
  }

  Matrix::Column of(Index cell) const { return sums.column(column_of[cell]); }

  Matrix sums;
  std::vector<Index> column_of;
  size_t critical_count;
};

}  // namespace homcert::checker
