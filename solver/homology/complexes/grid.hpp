// The cubical complex of a mask as bit planes (spec, section 5.3).
//
// A line is the cells that share y and z, in doubled coordinates. A plane has a row of bits for
// each line, and a cell's number is the count of bits before it, so that no index is stored.
#pragma once

#include <array>
#include <bit>
#include <cstdint>
#include <vector>

#include "solver/homology/algebra/ring.hpp"

namespace homcert::solver {

// Calls visit(begin, end) for each run of ones in a line of bits that ends with a 0.
void for_each_run(std::span<const uint64_t> words, const auto& visit) {
  Index begin = 0;
  uint64_t inside = 0;
  for (size_t i = 0; i < words.size(); ++i) {
    for (uint64_t changes = words[i] ^ (words[i] << 1 | inside); changes != 0; changes &= changes - 1, inside ^= 1) {
      const auto x = static_cast<Index>(64 * i + std::countr_zero(changes));
      if (inside == 1) visit(begin, x);
      begin = x;
    }
  }
}

class Grid {
 public:
  Grid(const Mask& mask, Connectivity connectivity, size_t threads = 1);

  const Cells& cells() const { return cells_; }
  ChainComplex complex(const Ring& ring) const;

  // What the sweep leaves (spec, section 6.8), without a visit to the cells that it pairs.
  ChainComplex swept(const Ring& ring) const;
  // The sweep's pairs, sorted along their V-paths.
  Field sweep() const;
  // Cuts each run into stretches, whose points flow to their middles by at most so many pairs. Sorted likewise.
  Field short_sweep(Index longest) const;

  // Line (Z, Y) is number Z * lines_y() + Y. It has a bit for each pixel in which it has cells, and then a 0.
  size_t lines() const { return lines_; }
  size_t lines_y() const { return lines_y_; }
  std::span<const uint64_t> bits(size_t line) const { return {&bits_[line * words_], words_}; }

 private:
  enum class Part { points, intervals, run_starts };
  struct Plane;

  Plane plane(Part part) const;
  size_t degree_of(size_t line) const { return line / lines_y_ % 2 + line % lines_y_ % 2; }
  void fill_line(const Mask& mask, size_t line);
  Index* write_faces(const Ring& ring, const Plane& plane, size_t degree, Index offset, const Plane* ends, Index* out,
                     std::vector<Integer>& signs) const;

  bool full_;
  size_t threads_;
  size_t lines_y_, lines_;
  size_t words_;                // in a line: enough for one bit more than the width
  std::vector<uint64_t> bits_;  // by line: where all (face) or any (full) of its pixel rows are set
  Cells cells_;
  Cells points_;  // by degree: the cells that are a point in x
};

}  // namespace homcert::solver
