// Each ROI's own figures. The work follows the ROIs' areas, and not the image's.
#pragma once

#include "common/recipe/skeleton.hpp"

namespace homcert {

// The count with this ROI alone as the region.
struct RoiCount {
  std::string name;
  uint64_t count = 0;
  uint64_t pixels = 0;
  std::vector<Path> lines;  // as they are measured
  std::optional<Length> skeleton = {};
};

// Nothing if the boxes around the ROIs have too many pixels between them.
std::optional<std::vector<RoiCount>> roi_counts(const Region& region, const Mask& overlap,
                                                const std::optional<Skeleton>& skeleton, const Recipe& recipe);

}  // namespace homcert
