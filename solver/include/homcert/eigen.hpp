// Boundary matrices as Eigen has them. Only a program that includes this header needs Eigen.
#pragma once

#include <Eigen/SparseCore>
#include <cmath>
#include <homcert/solver.hpp>
#include <stdexcept>
#include <type_traits>

namespace homcert {
inline namespace v1 {

// The entries in the form that solver.hpp takes. Throws std::runtime_error for a value that is no whole number of 64
// bits.
template <class Scalar, int Storage, class StorageIndex>
std::vector<MatrixEntry> entries_of(const Eigen::SparseMatrix<Scalar, Storage, StorageIndex>& matrix) {
  static_assert(std::is_arithmetic_v<Scalar>, "the entries must be integers, or floats that hold whole numbers");
  std::vector<MatrixEntry> entries;
  for (Eigen::Index outer = 0; outer < matrix.outerSize(); ++outer) {
    for (typename std::decay_t<decltype(matrix)>::InnerIterator entry(matrix, outer); entry; ++entry) {
      const Scalar value = entry.value();
      bool fits = true;
      if constexpr (std::is_floating_point_v<Scalar>) fits = value == std::trunc(value) && std::abs(value) < 0x1p63;
      if constexpr (std::is_unsigned_v<Scalar>) fits = uint64_t{value} >> 63 == 0;
      if (!fits) throw std::runtime_error("an entry of a boundary matrix is no whole number of 64 bits");
      const auto row = static_cast<uint64_t>(entry.row()), column = static_cast<uint64_t>(entry.col());
      if (value != 0) entries.push_back({row, column, static_cast<int64_t>(value)});
    }
  }
  return entries;
}

// d[k] maps degree k + 1 to degree k, so it has a column for each row of d[k + 1]. There is at least one.
template <class Scalar, int Storage, class StorageIndex>
Solution solve_matrices(const std::vector<Eigen::SparseMatrix<Scalar, Storage, StorageIndex>>& d,
                        const SolveOptions& options = {}) {
  if (d.empty()) throw std::runtime_error("give at least one boundary matrix");
  std::vector<uint64_t> cells{static_cast<uint64_t>(d[0].rows())};
  std::vector<std::vector<MatrixEntry>> entries;
  for (const auto& matrix : d) {
    if (static_cast<uint64_t>(matrix.rows()) != cells.back()) {
      throw std::runtime_error("each boundary matrix must have a row for each column of the one before");
    }
    cells.push_back(static_cast<uint64_t>(matrix.cols()));
    entries.push_back(entries_of(matrix));
  }
  return solve_matrices(cells, entries, options);
}

// levels[k] has a level for each cell of degree k.
template <class Scalar, int Storage, class StorageIndex>
Solution barcode_matrices(const std::vector<std::vector<double>>& levels,
                          const std::vector<Eigen::SparseMatrix<Scalar, Storage, StorageIndex>>& d,
                          const SolveOptions& options = {}) {
  std::vector<std::vector<MatrixEntry>> entries;
  for (size_t k = 0; k < d.size(); ++k) {
    if (levels.size() != d.size() + 1 || d[k].rows() != std::ssize(levels[k]) ||
        d[k].cols() != std::ssize(levels[k + 1])) {
      throw std::runtime_error("there must be a level for each row and column of the boundary matrices");
    }
    entries.push_back(entries_of(d[k]));
  }
  return barcode_matrices(levels, entries, options);
}

}  // namespace v1
}  // namespace homcert
