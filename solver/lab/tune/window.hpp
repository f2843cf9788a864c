// The part of an image that matters to the search.
#pragma once

#include <cstddef>

#include "common/format/mask.hpp"
#include "common/image/image.hpp"
#include "common/recipe/segmentation.hpp"

namespace homcert::tune {

// A rectangle of pixels, through all slices.
struct Window {
  size_t left = 0, top = 0, width = 0, height = 0;
};

// Around the region with this margin, or else the whole image.
Window window_of(const Segmentation& segmentation, size_t margin);

// How far from a pixel the recipe looks to decide it, once any rolling ball is done.
size_t reach_of(const Recipe& recipe);

Stack cropped(const Stack& stack, const Window& window);
Mask cropped(const Mask& mask, const Window& window);

}  // namespace homcert::tune
