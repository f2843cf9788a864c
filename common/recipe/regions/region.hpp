// The part of an image in which objects are counted.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/format/mask.hpp"
#include "common/recipe/inputs.hpp"
#include "common/recipe/recipe.hpp"
#include "common/recipe/regions/outline.hpp"

namespace homcert {

struct Region {
  std::string kind;  // "mask", "roi" or "tracing"
  Mask mask;
  std::vector<Path> lines;  // those that were widened into the mask
  std::vector<std::string> warnings;
  std::vector<Revision> revisions;
};

// A mask image, an ImageJ ROI or ROI set, or a NeuronJ tracing, for an image of this shape.
// Throws InputError or LimitError.
Region read_region(const Input& input, const std::vector<size_t>& shape, const Recipe& recipe);

}  // namespace homcert
