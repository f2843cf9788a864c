// Chooses a threshold from the finite values of a raster.
#pragma once

#include "common/recipe/raster.hpp"
#include "common/recipe/recipe.hpp"

namespace homcert {

struct Choice {
  enum class Basis { given, percentile, otsu, two_values, all_ones, blank };
  Level level;
  Basis basis;
};

Choice choose_threshold(const Raster& raster, const Threshold& asked);

}  // namespace homcert
