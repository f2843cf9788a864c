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
  std::string kind;  // "mask", "roi" or "tracing"; or "channel", if it has no file
  Mask mask;
  Outlines outlines;        // those that were painted into the mask, each ROI with its slice and frame worked out
  std::vector<Path> lines;  // their lines, as they are measured
  std::vector<Message> warnings;
  std::vector<Revision> revisions;
  size_t rois_in_file = 0;  // also those of other frames
};

// A mask image, an ImageJ ROI or ROI set, or a NeuronJ tracing, for markers of this shape that come
// from such an image. Throws InputError or LimitError.
Region read_region(const Input& input, const std::vector<size_t>& shape, const ImageInfo& image, const Recipe& recipe,
                   Banding banding = {});

}  // namespace homcert
