#include "solver/homology/algebra/sparse.hpp"

// Where this throw is inlined, Clang 21 lays out WebAssembly in one of two ways by chance. The HTML page must have the
// same bytes in every build.
#ifdef __clang__
namespace Eigen::internal {
[[gnu::noinline]] inline void throw_std_bad_alloc();
}
#endif

#include <Eigen/SparseCore>

namespace homcert::solver {
namespace {

// An integer of any size, with the operators that Eigen asks of a scalar.
struct Coefficient {
  Integer value;

  Coefficient(int64_t number = 0) : value(number) {}
  explicit Coefficient(Integer number) : value(std::move(number)) {}
  Coefficient operator+(const Coefficient& other) const { return Coefficient(sum(value, other.value)); }
  Coefficient operator*(const Coefficient& other) const { return Coefficient(product(value, other.value)); }
  Coefficient& operator+=(const Coefficient& other) { return *this = *this + other; }
};

}  // namespace
}  // namespace homcert::solver

template <>
struct Eigen::NumTraits<homcert::solver::Coefficient> : GenericNumTraits<homcert::solver::Coefficient> {};

namespace homcert::solver {
namespace {

// Eigen does not notice when an index overflows, so these have 64 bits.
using Sparse = Eigen::SparseMatrix<Coefficient, Eigen::ColMajor, int64_t>;

Sparse to_eigen(const Matrix& matrix, size_t rows, size_t columns) {
  Sparse result(static_cast<Eigen::Index>(rows), static_cast<Eigen::Index>(columns));
  result.reserve(static_cast<Eigen::Index>(matrix.entries()));
  for (Eigen::Index column = 0; column < result.cols(); ++column) {
    result.startVec(column);
    for (const auto [row, value] : matrix.column(column)) result.insertBack(row, column).value = value;
  }
  result.finalize();
  return result;
}

Matrix from_eigen(const Ring& ring, const Sparse& matrix) {
  Matrix result;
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

}  // namespace

Matrix multiply(const Ring& ring, const Matrix& left, const Matrix& right) {
  if (left.entries() == 0 || right.entries() == 0) return {};
  const size_t inner = std::max(left.width(), right.height());
  return from_eigen(ring, to_eigen(left, left.height(), inner) * to_eigen(right, inner, right.width()));
}

Matrix add_multiple(const Ring& ring, const Matrix& left, const Matrix& right, const Integer& factor) {
  const size_t rows = std::max(left.height(), right.height()), columns = std::max(left.width(), right.width());
  return from_eigen(ring, to_eigen(left, rows, columns) + to_eigen(right, rows, columns) * Coefficient(factor));
}

Matrix identity(size_t size) {
  Matrix result;
  result.reserve(size, size);
  for (Index cell = 0; cell < size; ++cell) {
    result.add(cell, 1);
    result.end_column();
  }
  return result;
}

}  // namespace homcert::solver
