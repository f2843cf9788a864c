#include "common/recipe/segmentation.hpp"
#include "common/format/parallel.hpp"

#include <algorithm>

#include "common/recipe/filters/filters.hpp"
#include "common/recipe/foreground.hpp"
#include "common/recipe/marker_warnings.hpp"
#include "common/recipe/markers.hpp"
#include "common/recipe/puncta.hpp"
#include "common/recipe/threshold.hpp"
#include "common/text/perseus_grid.hpp"

namespace homcert {
namespace {

std::string reason_for(Choice::Basis basis, const Threshold& asked) {
  switch (basis) {
    case Choice::Basis::percentile:
      return "percentile " + level_text(asked.value);
    case Choice::Basis::otsu:
      return "Otsu's threshold";
    case Choice::Basis::two_values:
      return "the larger of its two values";
    case Choice::Basis::all_ones:
      return "it is a mask of ones";
    case Choice::Basis::blank:
      return "it is blank";
    default:
      return "";
  }
}

void threshold_marker(Segmentation& segmentation, size_t index, const Recipe& recipe) {
  const std::vector<Threshold>& all = recipe.thresholds;
  const Threshold asked = all.empty() ? Threshold{} : all[std::min(index, all.size() - 1)];
  Marker& marker = segmentation.markers[index];
  if (!segmentation.has_thresholds()) return;
  const Choice choice = choose_threshold(marker.filtered, asked);
  marker.threshold = choice.level;
  marker.reason = reason_for(choice.basis, asked);
  marker.basis = choice.basis;
}

void take_region(Segmentation& segmentation, const Input& input, const ImageInfo& image) {
  if (!input.is_image() && is_perseus_grid(input.files[0])) {
    throw RecipeError(input.path + ": a Perseus grid cannot be a region; save the region as a PNG, TIFF or .npy mask");
  }
  const Region& region =
      segmentation.region.emplace(read_region(input, segmentation.markers[0].raw.shape, image, segmentation.recipe));
  for (const std::string& warning : region.warnings) warn(segmentation, warning);
  for (const Revision& revision : region.revisions) {
    // A mask's own pixel size is never used.
    if (!input.is_image() || revision.kind != Revision::Kind::figure) segmentation.revisions.push_back(revision);
  }
}

}  // namespace

void warn(Segmentation& segmentation, const std::string& warning) {
  if (std::ranges::count(segmentation.warnings, warning) == 0) segmentation.warnings.push_back(warning);
}

Mask Segmentation::mask() const {
  std::vector<Level> thresholds;
  thresholds.reserve(markers.size());
  for (const Marker& marker : markers) thresholds.push_back(marker.threshold);
  return mask(thresholds);
}

Mask Segmentation::kept_puncta(size_t marker, Level threshold) const {
  Mask result = foreground(markers.at(marker).filtered, threshold, recipe.invert);
  select_puncta(result, recipe, marker);
  return result;
}

Mask Segmentation::marker_mask(size_t marker, Level threshold) const {
  Mask result = kept_puncta(marker, threshold);
  if (recipe.fill_holes) fill_holes(result, recipe.connectivity);
  return result;
}

Mask Segmentation::mask(const std::vector<Level>& thresholds) const {
  Mask result = marker_mask(0, thresholds.at(0));
  for (size_t i = 1; i < markers.size(); ++i) intersect(result, marker_mask(i, thresholds.at(i)));
  if (region) intersect(result, region->mask);
  return result;
}

Segmentation read_segmentation(const Inputs& inputs, const Recipe& recipe) {
  if (inputs.data.empty()) throw RecipeError("there is no image to read");
  if (recipe.has_region() != inputs.region.has_value()) {
    throw RecipeError("the recipe and the sources disagree on whether there is a region");
  }
  Segmentation segmentation;
  segmentation.recipe = recipe;
  segmentation.threads = inputs.data[0].threads == 0 ? default_threads() : inputs.data[0].threads;
  const ImageInfo first = read_markers(segmentation, inputs.data, recipe);
  segment_markers(segmentation, inputs, first, [&](size_t marker) {
    return apply_filters(segmentation.markers[marker].raw, recipe.filters_of(marker), segmentation.threads);
  });
  return segmentation;
}

void segment_markers(Segmentation& segmentation, const Inputs& inputs, const ImageInfo& first,
                     const std::function<Stack(size_t)>& filtered) {
  const Recipe& recipe = segmentation.recipe;
  const size_t markers = segmentation.markers.size();
  if (const auto list = list_for_other_markers(recipe, markers)) {
    throw RecipeError(inputs.data[0].path + ": " + list->first + " has " + std::to_string(list->second) +
                      " values for " + (markers == 1 ? "one marker" : std::to_string(markers) + " markers") +
                      "; decimals take a point, as in 0.5");
  }
  if (inputs.region) take_region(segmentation, *inputs.region, first);
  for (size_t i = 0; i < markers; ++i) {
    segmentation.markers[i].filtered = filtered(i);
    threshold_marker(segmentation, i, recipe);
  }
  warn_of_markers(segmentation, inputs, recipe);
}

}  // namespace homcert
