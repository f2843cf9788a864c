#include "common/recipe/threshold_warnings.hpp"

#include <algorithm>

#include "common/recipe/collapse.hpp"
#include "common/recipe/extremes.hpp"
#include "common/recipe/foreground.hpp"
#include "common/recipe/puncta.hpp"

namespace homcert {
namespace {

// A smaller picture is an example, and its shares say little.
constexpr uint64_t fewest_pixels_judged = 2000;

// Rare objects are no fault, but stray pixels are no objects.
bool is_nearly_empty(const Mask& mask, uint64_t passing, uint64_t all) {
  if (10'000 * passing > all) return false;
  return passing < 10 || passing < 2 * count_puncta(mask, Connectivity::full).puncta;
}

// Where the background is near 0, such a threshold leaves much of it out, and still runs the puncta together.
bool is_for_8_bits(const Marker& marker, const Mask& mask, uint64_t passing) {
  if (marker.basis != Choice::Basis::given || marker.threshold < 16 || marker.threshold > 255) return false;
  Mask far_above = foreground(marker.filtered, std::max<Level>(8 * marker.threshold, 512));
  intersect(far_above, mask);
  return 40 * count_pixels(far_above) > passing;
}

Message extreme_share(const Segmentation& segmentation, const Marker& marker, const Mask& mask, uint64_t all) {
  const Recipe& recipe = segmentation.recipe;
  const uint64_t passing = count_pixels(mask);
  // A solid may fill most of a picture, and puncta may not.
  const bool of_puncta = segmentation.markers.size() > 1 || recipe.exclude_edges || recipe.punctum_max_size.any();
  const bool is_full =
      100 * passing > (of_puncta ? 60 : 98) * all ||
      (100 * passing > (of_puncta ? 15 : 50) * all && !recipe.invert && is_for_8_bits(marker, mask, passing));
  if (!is_full && !is_nearly_empty(mask, passing, all)) return {};
  const Extremes raw = extremes_of(marker.raw);
  const Extremes values = recipe.has_filters() ? extremes_of(marker.filtered) : raw;
  const bool splits = values.least < marker.threshold && marker.threshold <= values.most;
  if (!raw.has_others && (splits || raw.least == raw.most)) return {};  // a mask may be as full or empty as it likes
  return coded(is_full ? "nearly_all_passes" : "nearly_none_passes", {{"percent", 100 * passing / all},
                                                                      {"pixels", passing},
                                                                      {"none", passing == 0},
                                                                      {"in_region", false},
                                                                      {"filtered", recipe.has_filters()},
                                                                      {"least", level_json(values.least)},
                                                                      {"most", level_json(values.most)}});
}

}  // namespace

bool warn_of_threshold(Segmentation& segmentation, size_t index, const Mask& passing) {
  const Marker& marker = segmentation.markers[index];
  const Json number = segmentation.markers.size() == 1 ? Json() : Json(index + 1);
  const auto names_the_cause = [&](const Message& given) {
    return (given.code == "threshold_out_of_range" || given.code == "labels_dropped") &&
           given.values.at("marker") == number;
  };
  const uint64_t pixels = passing.rows() * passing.width();
  if (std::ranges::any_of(segmentation.warnings, names_the_cause)) return true;
  const bool is_mask = marker.basis == Choice::Basis::two_values && !segmentation.recipe.has_filters();
  if (pixels < fewest_pixels_judged || is_mask) return false;
  Message warning = collapse_of(marker, segmentation.recipe.has_filters());
  if (warning.empty() && segmentation.region && count_pixels(segmentation.region->mask) >= fewest_pixels_judged) {
    Mask inside = passing;
    intersect(inside, segmentation.region->mask);
    warning = extreme_share(segmentation, marker, inside, count_pixels(segmentation.region->mask));
    if (!warning.empty()) warning.values["in_region"] = true;
  } else if (warning.empty()) {
    warning = extreme_share(segmentation, marker, passing, pixels);
  }
  if (warning.empty()) return false;
  warning.values["marker"] = number;
  warning.values["threshold"] = level_json(marker.threshold);
  warn(segmentation, warning);
  return true;
}

}  // namespace homcert
