// Slow, plain routes to the right answer, which share nothing with either program.
#pragma once

#include <array>
#include <random>
#include <vector>

#include "common/format/certificate.hpp"
#include "common/io/blank_mask.hpp"

namespace oracle {

using homcert::ChainComplex;
using homcert::Mask;
using Dense = std::vector<std::vector<int64_t>>;

inline Mask random_mask(std::mt19937& random, std::vector<size_t> shape) {
  Mask mask = homcert::blank_mask(std::move(shape));
  const auto fill = random() % 101;
  for (size_t row = 0; row < mask.rows(); ++row) {
    for (size_t x = 0; x < mask.width(); ++x) {
      if (random() % 100 < fill) mask.set(row, x);
    }
  }
  return mask;
}

// The sizes of the connected sets of pixels equal to `value`, in the mask with a frame of zeros.
inline std::vector<uint64_t> flood_fill(const Mask& mask, bool value, bool corners) {
  const int frame_z = mask.dimension() == 3 ? 1 : 0;
  const int depth = static_cast<int>(mask.depth()), height = static_cast<int>(mask.height());
  const int width = static_cast<int>(mask.width());
  std::vector<bool> seen((depth + 2) * (height + 2) * (width + 2));
  std::vector<std::array<int, 3>> stack;
  const auto visit = [&](int z, int y, int x) {
    if (z < -frame_z || z >= depth + frame_z || y < -1 || y > height || x < -1 || x > width) return;
    const bool inside = z >= 0 && z < depth && y >= 0 && y < height && x >= 0 && x < width;
    const size_t place = ((z + 1) * (height + 2) + y + 1) * (width + 2) + x + 1;
    if ((inside && mask.at(z * height + y, x)) != value || seen[place]) return;
    seen[place] = true;
    stack.push_back({z, y, x});
  };

  std::vector<uint64_t> sizes;
  for (int i = 0; i < static_cast<int>(seen.size()); ++i) {
    visit(i / (width + 2) / (height + 2) - 1, i / (width + 2) % (height + 2) - 1, i % (width + 2) - 1);
    if (!stack.empty()) sizes.push_back(0);
    for (; !stack.empty(); ++sizes.back()) {
      const std::array<int, 3> at = stack.back();
      stack.pop_back();
      for (int j = 0; j < 27; ++j) {
        const int dz = j / 9 - 1, dy = j / 3 % 3 - 1, dx = j % 3 - 1;
        if (corners || dz * dz + dy * dy + dx * dx == 1) visit(at[0] + dz, at[1] + dy, at[2] + dx);
      }
    }
  }
  return sizes;
}

// With entries from 0 to p - 1, or as they are when p is 0.
inline Dense dense(const ChainComplex& complex, size_t k, int64_t p) {
  Dense matrix(complex.cells[k], std::vector<int64_t>(complex.cells[k + 1]));
  for (size_t column = 0; column < complex.d[k].width(); ++column) {
    for (const auto entry : complex.d[k].column(column)) {
      const int64_t value = entry.value.small();
      matrix.at(entry.row).at(column) = p == 0 ? value : (value % p + p) % p;
    }
  }
  return matrix;
}

inline size_t rank(Dense matrix, int64_t p) {
  size_t found = 0;
  for (size_t row = 0; row < matrix.size(); ++row) {
    const std::vector<int64_t>& pivot_row = matrix[row];
    size_t column = 0;
    while (column < pivot_row.size() && pivot_row[column] == 0) ++column;
    if (column == pivot_row.size()) continue;
    ++found;
    for (size_t below = row + 1; below < matrix.size(); ++below) {
      const int64_t factor = p - matrix[below][column];
      for (size_t j = 0; factor != p && j < pivot_row.size(); ++j) {
        matrix[below][j] = (matrix[below][j] * pivot_row[column] + factor * pivot_row[j]) % p;
      }
    }
  }
  return found;
}

inline std::vector<uint64_t> betti_by_rank(const ChainComplex& complex, int64_t p) {
  std::vector<uint64_t> betti = complex.cells;
  for (size_t k = 0; k < complex.d.size(); ++k) {
    const size_t found = rank(dense(complex, k, p), p);
    betti[k] -= found;
    betti[k + 1] -= found;
  }
  return betti;
}

}  // namespace oracle
