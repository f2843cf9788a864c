#pragma once

#include "common/format/mask.hpp"
#include "common/recipe/raster.hpp"
#include "common/recipe/recipe.hpp"

namespace homcert {

// The pixels whose value is at least `level`, or less than it if `below`. NaN is neither.
Mask foreground(const Raster& raster, Level level, bool below = false);
// At each level, in one pass.
std::vector<Mask> foregrounds(const Raster& raster, const std::vector<Level>& levels, bool below);

// Keeps the pixels that are also in `other`, of the same shape.
void intersect(Mask& mask, const Mask& other);

inline Mask both(Mask mask, const Mask& other) {
  intersect(mask, other);
  return mask;
}

uint64_t count_pixels(const Mask& mask);

}  // namespace homcert
