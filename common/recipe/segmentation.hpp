// All that a recipe finds in images on its way to the mask. For a certificate:
//   read_segmentation(match_inputs(head, paths), parse_recipe(head.recipe))
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "common/format/mask.hpp"
#include "common/image/image.hpp"
#include "common/recipe/inputs.hpp"
#include "common/recipe/recipe.hpp"
#include "common/recipe/regions/region.hpp"
#include "common/recipe/threshold.hpp"

namespace homcert {

struct Marker {
  std::string name;  // for people, such as "cell.tif, channel 2 (GFP)"
  Stack raw;         // the chosen channel and frame, projected if the recipe says so
  Stack filtered;    // what the threshold applies to
  Level threshold = 0;
  std::string reason;  // for that threshold, such as "Otsu's threshold"; empty when it was given
  Choice::Basis basis = Choice::Basis::given;
};

struct Segmentation {
  std::vector<Marker> markers;
  std::vector<std::string> descriptions;  // of each file: its name, format, size and samples
  Recipe recipe;
  std::optional<Region> region;  // its mask has the markers' shape
  std::optional<Calibration> calibration;
  std::vector<std::string> warnings;  // they name no file, since a certificate holds them
  std::vector<Revision> revisions;
  size_t threads = 1;

  // The barcode of a lone marker needs none, and has one only if the recipe asks for it.
  bool has_thresholds() const { return !recipe.barcode || markers.size() > 1 || !recipe.thresholds.empty(); }

  // One marker by itself, before the region: the puncta that are kept, and those with their holes filled if asked.
  Mask kept_puncta(size_t marker, Level threshold) const;
  Mask marker_mask(size_t marker, Level threshold) const;
  // The foreground at the markers' own thresholds, or at others: one for each marker.
  Mask mask() const;
  Mask mask(const std::vector<Level>& thresholds) const;
};

// Adds the warning, unless it is there already.
void warn(Segmentation& segmentation, const std::string& warning);

// Throws InputError or LimitError.
Segmentation read_segmentation(const Inputs& inputs, const Recipe& recipe);

// All that it does after read_markers, which returned `first`. `filtered` gives a marker as apply_filters does, so
// that a caller who tries many thresholds can keep the pixels.
void segment_markers(Segmentation& segmentation, const Inputs& inputs, const ImageInfo& first,
                     const std::function<Stack(size_t)>& filtered);

}  // namespace homcert
