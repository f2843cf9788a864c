#pragma once

#include <optional>

#include "common/format/level.hpp"
#include "common/recipe/raster.hpp"

namespace homcert {

// Of the finite samples that were added. Both are 0 if there are none.
struct Extremes {
  Level least = 0, most = 0;
  bool has_others = false;  // between those two
  bool is_empty = true;

  void add(const Samples& samples);
};

Extremes extremes_of(const Raster& raster);

// That of all its pixels, if they are equal.
std::optional<Level> only_value(const Raster& raster);

}  // namespace homcert
