// What a count is worth, and its parts (certificates-spec/recipe.md, "Replayed figures"). None of this is proved.
#pragma once

#include "common/recipe/chance.hpp"
#include "common/recipe/roi_counts.hpp"
#include "common/recipe/skeleton.hpp"

namespace homcert {

struct Assessment {
  Mask mask;
  std::vector<uint64_t> puncta;  // of each marker; empty for a lone marker without steps on its puncta
  std::optional<Chance> chance;  // with two or three markers
  std::optional<uint64_t> circle_pairs;
  std::optional<Skeleton> skeleton;
  std::vector<RoiCount> rois;
};

// These add to the segmentation's warnings. The second finds the mask alone.
Assessment assess(Segmentation& segmentation);
Mask judged_mask(Segmentation& segmentation);

}  // namespace homcert
