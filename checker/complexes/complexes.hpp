// What the checker builds for itself from a mask or from facets (spec, sections 5 and 7).
#pragma once

#include <bit>

#include "checker/rules/chain.hpp"

namespace homcert::checker {

// The positions from `begin` up to, and without, `end`.
struct Run {
  Index begin, end;
};

// Appends each maximal run of ones in a row of bits, made `extra` longer.
inline void append_runs(std::span<const uint64_t> words, Index extra, std::vector<Run>& runs) {
  uint64_t inside = 0;
  for (size_t i = 0; i < words.size(); ++i) {
    uint64_t changes = words[i] ^ (words[i] << 1 | inside);
    for (; changes != 0; changes &= changes - 1, inside ^= 1) {
      const auto x = static_cast<Index>(64 * i + std::countr_zero(changes));
      if (inside == 0) runs.emplace_back().begin = x;
      if (inside == 1) runs.back().end = x + extra;
    }
  }
  if (inside == 1) runs.back().end = static_cast<Index>(64 * words.size()) + extra;
  limits::require(runs.size(), limits::cells, "cells in a degree");
}

// What the sweep leaves of a cubical complex (section 6.8): a cell for each run.
struct RunComplex {
  ChainComplex swept;
  std::vector<std::vector<Run>> runs;  // by degree: the x of the points in each cell of `swept`
};

RunComplex run_complex(const Context& context, const Mask& mask, Connectivity connectivity);
Cells cubical_cells(const RunComplex& runs);
ChainComplex cubical_complex(const Context& context, const RunComplex& runs);

ChainComplex simplicial_complex(const Context& context, const Matrix& facets);
ChainComplex triangulated_complex(const Context& context, const Mask& mask);

struct Object {
  using Point = std::array<uint64_t, 3>;  // x, y, z
  uint64_t size = 0;
  Point first{}, min{}, max{};
  Point sum{};  // of the coordinates of its pixels; below 2^33 * 2^30
};

// Found by labelling, and so without homology. In the order of their first pixels.
std::vector<Object> find_objects(const Mask& mask, Connectivity connectivity, Budget& budget);

}  // namespace homcert::checker
