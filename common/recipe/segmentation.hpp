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

// Where a marker comes from, which reads as "cell.tif, channel 2 (GFP), frame 3".
struct MarkerName {
  std::string file;
  Message plane = {};      // unless the file has only one
  std::string label = {};  // the file's own name for that
  uint64_t frame = 0;      // from 1, if the file has several
  std::string given = {};  // the user's own name for it

  Message whole() const;
  bool is_green() const;  // so that pictures can give it that colour
};

struct Marker {
  MarkerName name;
  Raster raw;       // the chosen channel and frame, projected if the recipe says so
  Raster filtered;  // what the threshold applies to
  Level threshold = 0;
  Message reason;  // for that threshold, such as "Otsu's threshold"; empty when it was given
  Choice::Basis basis = Choice::Basis::given;
};

struct Segmentation {
  std::vector<Marker> markers;
  std::optional<Marker> within, outside;  // no filter applies to these
  std::vector<Message> descriptions;      // of each file: its name, format, size and samples
  Recipe recipe;
  std::optional<Region> region;  // its mask has the markers' shape, and is what `within` and `outside` leave of it
  std::optional<Calibration> calibration;
  std::vector<Message> warnings;  // they name no file, since a certificate holds them
  std::vector<Revision> revisions;
  size_t threads = 1;
  Banding banding = {};

  // The barcode of a lone marker needs none, and has one only if the recipe asks for it.
  bool has_thresholds() const {
    return !recipe.barcode || recipe.distance || markers.size() > 1 || !recipe.thresholds.empty();
  }

  // One marker by itself, before the region. Of its passing pixels some puncta are kept, and those are then swollen:
  // their holes are filled and they are widened, as the recipe asks.
  void keep_puncta(Mask& passing, size_t marker) const;
  void swell_puncta(Mask& kept, size_t marker) const;
  Mask marker_mask(size_t marker, Level threshold) const;
  Mask gate_mask(const Marker& gate) const;  // before its margin
  Mask in_region(Mask mask) const;
  // The foreground at the markers' own thresholds, or at others: one for each marker.
  Mask mask() const;
  Mask mask(const std::vector<Level>& thresholds) const;
  // The count at each of several such sets, with few passes over the pixels.
  std::vector<uint64_t> counts_at(std::span<const std::vector<Level>> sets) const;

  size_t threads_for(const Mask& mask) const;
};

// What the gates select, such as "at least 90 in cell.tif, channel 3, or up to 3 pixels from that".
std::vector<Message> gate_words(const Segmentation& segmentation);

// Adds the warning, unless it is there already.
void warn(Segmentation& segmentation, const Message& warning);

// Throws InputError or LimitError.
Segmentation read_segmentation(const Inputs& inputs, const Recipe& recipe);

// All that it does after read_markers, which returned `first`. `filtered` gives a marker as apply_filters does, so
// that a caller who tries many thresholds can keep the pixels.
void segment_markers(Segmentation& segmentation, const Inputs& inputs, const ImageInfo& first,
                     const std::function<Raster(size_t)>& filtered);

}  // namespace homcert
