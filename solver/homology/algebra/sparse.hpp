// Sums and products of sparse matrices, by Eigen. Their rows must ascend in each column. Each result is reduced, stores
// no zero, and has ascending rows too.
#pragma once

#include "solver/homology/algebra/ring.hpp"

namespace homcert::solver {

Matrix multiply(const Ring& ring, const Matrix& left, const Matrix& right);
// left + factor * right
Matrix add_multiple(const Ring& ring, const Matrix& left, const Matrix& right, const Integer& factor);
Matrix identity(size_t size);

}  // namespace homcert::solver
