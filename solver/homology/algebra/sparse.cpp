#include "solver/homology/algebra/sparse.hpp"

#include <limits>

namespace homcert::solver {
namespace {

// Eigen's indices have 32 bits, and it does not notice when they overflow.
void require_room(uint64_t entries) {
  limits::require(entries, std::numeric_limits<Sparse::StorageIndex>::max(), "entries in one explicit matrix");
}

void reduce(const Ring& ring, Sparse& matrix) {
  matrix.makeCompressed();
  Scalar* const values = matrix.valuePtr();
  for (Eigen::Index i = 0; i < matrix.nonZeros(); ++i) values[i].value = ring.reduce(values[i].value);
  matrix.prune([](Eigen::Index, Eigen::Index, const Scalar& entry) { return !entry.value.is_zero(); });
}

}  // namespace

Sparse to_sparse(const Matrix& matrix, size_t rows, size_t columns) {
  require_room(matrix.entries());
  Sparse result(static_cast<Eigen::Index>(rows), static_cast<Eigen::Index>(columns));
  result.reserve(static_cast<Eigen::Index>(matrix.entries()));
  for (Eigen::Index column = 0; column < result.cols(); ++column) {
    result.startVec(column);
    for (const auto [row, value] : matrix.column(column)) result.insertBack(row, column).value = value;
  }
  result.finalize();
  return result;
}

Matrix to_matrix(const Ring& ring, const Sparse& matrix) {
  Matrix result;
  if (matrix.nonZeros() == 0) return result;
  result.reserve(matrix.cols(), matrix.nonZeros());
  for (Eigen::Index column = 0; column < matrix.cols(); ++column) {
    for (Sparse::InnerIterator entry(matrix, column); entry; ++entry) {
      const Integer value = ring.reduce(entry.value().value);
      if (!value.is_zero()) result.add(static_cast<Index>(entry.row()), value);
    }
    result.end_column();
  }
  return result;
}

Sparse multiply(const Ring& ring, const Sparse& left, const Sparse& right) {
  Sparse result(left.rows(), right.cols());
  if (left.nonZeros() == 0 || right.nonZeros() == 0) return result;
  uint64_t at_most = 0;
  for (Eigen::Index column = 0; column < right.cols(); ++column) {
    Eigen::Index terms = 0;
    for (Sparse::InnerIterator entry(right, column); entry; ++entry) {
      terms += left.outerIndexPtr()[entry.row() + 1] - left.outerIndexPtr()[entry.row()];
    }
    at_most += std::min(terms, left.rows());
  }
  require_room(at_most);
  result = left * right;
  reduce(ring, result);
  return result;
}

Sparse add(const Ring& ring, const Sparse& left, const Sparse& right) {
  require_room(left.nonZeros() + right.nonZeros());
  Sparse result = left + right;
  reduce(ring, result);
  return result;
}

Sparse subtract(const Ring& ring, const Sparse& left, const Sparse& right) {
  require_room(left.nonZeros() + right.nonZeros());
  Sparse result = left - right;
  reduce(ring, result);
  return result;
}

Sparse identity(size_t size) {
  Sparse result(static_cast<Eigen::Index>(size), static_cast<Eigen::Index>(size));
  result.setIdentity();
  return result;
}

}  // namespace homcert::solver
