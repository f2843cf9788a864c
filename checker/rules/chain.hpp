#pragma once

#include <functional>

#include "checker/rules/ring.hpp"

namespace homcert::checker {

// What every rule works with.
struct Context {
  Ring ring;
  Budget& budget;
  bool quick_paths = true;  // those of quick/. Tests also run without them
};

// A set of degrees, with bit k for degree k.
using Degrees = uint64_t;

// A complex and, for a barcode, its ranks and bars.
struct FilteredComplex {
  ChainComplex complex;
  std::vector<Ranks> ranks;     // by degree, then by cell
  std::vector<Indices> pixels;  // likewise, if they are wanted: one that gives the cell its rank
  Degrees mirrored = 0;         // where d[k] is held transposed
  // What the steps have split off, and the pixels where each bar is born and dies.
  Barcode bars = Barcode(ranks.size()), places = Barcode(pixels.size());
  // Builds d[1] again. While there is one, that matrix may have been dropped, to save memory.
  std::function<Matrix()> rebuild_d1 = {};
};

// A sum of cells of one degree, zero at first. Products of matrices are formed in one of these, a
// column at a time.
class Chain {
 public:
  Chain(const Context& context, size_t cells) : context_(context), coefficients_(cells) {}

  void add(Index cell, const Integer& a, const Integer& b) {
    Integer& coefficient = coefficients_.at(cell);
    if (coefficient.is_zero()) support_.push_back(cell);
    add_product(coefficient, a, b);
  }

  // Reduced, and paid for like a product within the chain.
  Integer product(const Integer& a, const Integer& b) {
    Integer result;
    add_product(result, a, b);
    return context_.ring.reduced(result);
  }

  void add(Matrix::Column column, const Integer& factor) {
    for (const auto entry : column) add(entry.row, entry.value, factor);
    work_ += 1 + column.size();
    if (work_ > 1 << 16) pay();
  }

  // Calls visit(cell, coefficient) for each coefficient that is not zero, and leaves the chain
  // zero.
  template <class Visit>
  void drain(const Visit& visit) {
    for (const Index cell : support_) {
      const Integer coefficient = context_.ring.reduced(std::exchange(coefficients_[cell], {}));
      if (!coefficient.is_zero()) visit(cell, coefficient);
    }
    support_.clear();
  }

  void drain_into_column(Matrix& matrix) {
    drain([&](Index cell, const Integer& coefficient) {
      matrix.add(cell, coefficient);
      work_ += Budget::per_stored;
    });
    matrix.end_column();
  }

  // Work is paid for in batches, since to touch the budget is slow.
  void pay() { context_.budget.spend(std::exchange(work_, 0)); }

 private:
  void add_product(Integer& sum, const Integer& a, const Integer& b) {
    if (!context_.ring.add_in_words(sum, a, b)) add_with_gmp(sum, a, b);
  }
  void add_with_gmp(Integer& sum, const Integer& a, const Integer& b);

  const Context& context_;
  std::vector<Integer> coefficients_;
  std::vector<Index> support_;  // may repeat a cell, whose coefficient is then zero the second time
  uint64_t work_ = 0;           // not yet paid for
};

}  // namespace homcert::checker
