// compare_in_ring for matrices of ones over Z2, which are those of nearly every image. It needs a
// byte for each row, where that needs an integer and a list.
#pragma once

#include "checker/rules/equation.hpp"

namespace homcert::checker::quick {

// Over Z2 each product is 1, and adding it flips a bit. When the two sides agree in a column, the
// rows that count are all 0 again, and so are ready for the next column.
void compare_in_bits(const MatrixEquation& equation, const auto& counts, const auto& reject_at) {
  std::vector<char8_t> bits(equation.rows);
  int64_t ones = 0;  // among the rows that count
  const auto flip = [&](Index row) { ones += int{counts(row)} * (2 * (bits.at(row) ^= 1) - 1); };
  for (Index column = 0; column < equation.columns; ++column) {
    for (const auto& term : equation.sum) {
      for (const Index middle : term.first->rows(column)) {
        for (const Index row : term.second->rows(middle)) flip(row);
      }
    }
    if (equation.equals == Equals::identity) flip(column);
    for (Index row = 0; ones != 0; ++row) {
      if (counts(row) && bits.at(row) == 1) return reject_at(row, column);
    }
  }
}

}  // namespace homcert::checker::quick
