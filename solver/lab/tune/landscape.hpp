// The scores of one choice of filters over a grid of thresholds and least sizes, and its broad optimum.
#pragma once

#include <array>
#include <cstddef>
#include <optional>
#include <vector>

#include "solver/lab/tune/folds.hpp"
#include "solver/lab/tune/score.hpp"

namespace homcert::tune {

using FoldScores = std::array<Score, most_folds>;

struct Landscape {
  std::vector<size_t> rungs;                   // for each marker; 1 if its threshold is held
  std::vector<std::vector<FoldScores>> cells;  // the first marker's rung runs fastest; then by least size

  size_t rung(size_t cell, size_t marker) const;
  // The middle of that rung, from 0 to 1.
  double height(size_t marker, size_t rung) const;
};

struct Optimum {
  double merit = -1;            // an F1 that is lowered for being narrow
  double noise = 0;             // merits that differ by this much may do so by luck
  size_t min_size = 0;          // its index
  std::vector<double> heights;  // of each marker's threshold on its ladder
};

// By the marks of all folds but that one.
Optimum broad_optimum(const Landscape& landscape, std::optional<size_t> left_out);

}  // namespace homcert::tune
