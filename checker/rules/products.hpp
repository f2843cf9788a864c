// Multiplies out a sum of products of matrices, a column at a time, and compares it with 0 or id.
#pragma once

#include "checker/rules/quick/bits.hpp"

namespace homcert::checker {

void compare_in_ring(const Context& context, const MatrixEquation& equation, const auto& counts,
                     const auto& reject_at) {
  Chain difference(context, equation.rows);
  for (Index column = 0; column < equation.columns; ++column) {
    for (const auto& term : equation.sum) {
      for (const auto [middle, value] : term.first->column(column)) {
        const Integer factor = term.negative ? negated(value) : value;
        for (const auto entry : term.second->column(middle)) {
          difference.add(entry.row, entry.value, factor);
        }
      }
    }
    if (equation.equals == Equals::identity) difference.add(column, -1, 1);
    difference.drain([&](Index row, const Integer& /*coefficient*/) {
      if (counts(row)) reject_at(row, column);
    });
  }
}

// Compares the two sides in each row for which counts(row) holds. Where they first differ it calls
// reject_at(row, column), which throws. All the work is paid for first, so that a hopeless product
// is never begun. A term is left out if no entry of one of its matrices meets an entry of the
// other.
void multiply_out(const Context& context, MatrixEquation equation, const auto& counts,
                  const auto& reject_at) {
  bool in_bits = context.quick_paths && context.ring.is_binary();
  for (const auto& term : std::exchange(equation.sum, {})) {
    uint64_t products = 0;
    for (const Index middle : term.first->rows()) products += term.second->rows(middle).size();
    context.budget.spend(term.first->entries() + products);
    in_bits = in_bits && term.first->all_ones() && term.second->all_ones();
    if (products > 0) equation.sum.push_back(term);
  }
  in_bits ? quick::compare_in_bits(equation, counts, reject_at)
          : compare_in_ring(context, equation, counts, reject_at);
}

}  // namespace homcert::checker
