// A sum of products of maps, which must equal 0 or id.
#pragma once

#include "checker/rules/chain.hpp"

namespace homcert::checker {

// `second` after `first`. They are graded maps, or point to their matrices on one degree.
template <class Factor>
struct Product {
  Factor second, first;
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
using MatrixEquation = Equation<const Matrix*>;

// A graded map. Its matrix on degree k is matrices[k] if it keeps or raises the degree, and
// matrices[k - 1] if it lowers it. Outside the complex it is zero.
struct Map {
  const std::vector<Matrix>& matrices;
  const Cells &from, &to;
  int shift;
};
using Identity = Equation<Map>;

}  // namespace homcert::checker
