#pragma once

#include <cstdint>
#include <span>
#include <vector>

namespace homcert {

// A binary image or volume. Pixel x of a row is bit x % 64 of its word x / 64, and the bits past
// the end of a row are zero. Row y of slice z is row z * height() + y.
struct Mask {
  std::vector<size_t> shape;  // {height, width} or {depth, height, width}, each at least 1
  std::vector<uint64_t> words;

  size_t dimension() const { return shape.size(); }
  size_t width() const { return shape.back(); }
  size_t height() const { return shape[shape.size() - 2]; }
  size_t depth() const { return shape.size() == 3 ? shape[0] : 1; }
  size_t rows() const { return depth() * height(); }
  size_t words_per_row() const { return (width() + 63) / 64; }

  std::span<const uint64_t> row(size_t r) const {
    return {&words[r * words_per_row()], words_per_row()};
  }
  std::span<uint64_t> row(size_t r) { return {&words[r * words_per_row()], words_per_row()}; }
  bool at(size_t r, size_t x) const { return (row(r)[x / 64] >> (x % 64) & 1) != 0; }
  void set(size_t r, size_t x) { row(r)[x / 64] |= uint64_t{1} << (x % 64); }

  bool operator==(const Mask&) const = default;
};

enum class Connectivity { full, face };

// The recipe's "min_size" and "max_size", in pixels, both included.
struct SizeFilter {
  uint64_t min = 0;
  uint64_t max = UINT64_MAX;

  bool passes(uint64_t size) const { return min <= size && size <= max; }
  bool operator==(const SizeFilter&) const = default;
};

}  // namespace homcert
