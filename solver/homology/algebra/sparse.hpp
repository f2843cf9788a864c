// Eigen's sparse matrices over Z. Include this in few files: it is slow to compile.
#pragma once

#include <Eigen/SparseCore>

#include "solver/homology/algebra/ring.hpp"

namespace homcert::solver {

struct Scalar {
  Integer value;

  Scalar() = default;
  Scalar(int small) : value(small) {}
  explicit Scalar(Integer integer) : value(std::move(integer)) {}

  Scalar operator+(const Scalar& other) const { return Scalar(sum(value, other.value)); }
  Scalar operator*(const Scalar& other) const { return Scalar(product(value, other.value)); }
  Scalar operator-() const { return Scalar(minus(value)); }
  Scalar operator-(const Scalar& other) const { return *this + -other; }
  Scalar& operator+=(const Scalar& other) { return *this = *this + other; }
  Scalar& operator*=(const Scalar& other) { return *this = *this * other; }
  bool operator==(const Scalar&) const = default;
};

}  // namespace homcert::solver

template <>
struct Eigen::NumTraits<homcert::solver::Scalar> : GenericNumTraits<homcert::solver::Scalar> {
  enum { IsInteger = 1, IsSigned = 1, RequireInitialization = 1 };
  static Real dummy_precision() { return 0; }
};

namespace homcert::solver {

using Sparse = Eigen::SparseMatrix<Scalar>;

// The rows of each column of `matrix` must ascend.
Sparse to_sparse(const Matrix& matrix, size_t rows, size_t columns);
Matrix to_matrix(const Ring& ring, const Sparse& matrix);

// Each result is reduced, and stores no zero. Eigen itself keeps an entry that cancels.
Sparse multiply(const Ring& ring, const Sparse& left, const Sparse& right);
Sparse add(const Ring& ring, const Sparse& left, const Sparse& right);
Sparse subtract(const Ring& ring, const Sparse& left, const Sparse& right);
Sparse identity(size_t size);

}  // namespace homcert::solver
