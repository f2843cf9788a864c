// Multiplies out a sum of products of matrices, a column at a time, and compares it with 0 or id.
#pragma once

#include "checker/rules/chain.hpp"

namespace homcert::checker {

// `second` after `first`. They are graded maps, or their matrices on one degree.
template <class Factor>
struct Product {
  const Factor *second, *first;
  bool negative = false;
};

enum class Equals { zero, identity };

template <class Factor>
struct Equation {
  std::string name;
  std::vector<Product<Factor>> sum;
  Equals equals;
  size_t rows = 0, columns = 0;  // of matrices
};

void compare_in_ring(const Context& context, const Equation<Matrix>& equation, const auto& counts,
                     const auto& reject_at) {
  Chain difference(context, equation.rows);
  for (Index column = 0; column < equation.columns; ++column) {
    for (const auto& term : equation.sum) {
      for (const auto [middle, value] : term.first->column(column)) {
        const Integer factor = term.negative ? negated(value) : value;
        for (const auto entry : term.second->column(middle)) difference.add(entry.row, entry.value, factor);
      }
    }
    if (equation.equals == Equals::identity) difference.add(column, -1, 1);
    difference.drain([&](Index row, const Integer& /*coefficient*/) {
      if (counts(row)) reject_at(row, column);
    });
  }
}

// Over Z2 each product is 1, and adding it flips a bit. When the two sides agree in a column, the
// rows that count are all 0 again, and so are ready for the next column.
void compare_in_bits(const Equation<Matrix>& equation, const auto& counts, const auto& reject_at) {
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

// Compares the two sides in each row for which counts(row) holds. Where they first differ it calls
// reject_at(row, column), which throws. All the work is paid for first, so that a hopeless product is
// never begun. A term is left out if no entry of one of its matrices meets an entry of the other.
void multiply_out(const Context& context, Equation<Matrix> equation, const auto& counts, const auto& reject_at) {
  bool in_bits = context.ring.is_binary();
  for (const auto& term : std::exchange(equation.sum, {})) {
    uint64_t products = 0;
    for (const Index middle : term.first->rows()) products += term.second->rows(middle).size();
    context.budget.spend(term.first->entries() + products);
    in_bits = in_bits && term.first->all_ones() && term.second->all_ones();
    if (products > 0) equation.sum.push_back(term);
  }
  in_bits ? compare_in_bits(equation, counts, reject_at) : compare_in_ring(context, equation, counts, reject_at);
}

}  // namespace homcert::checker
