#include "common/recipe/assessment.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "common/format/parallel.hpp"
#include "common/recipe/circles.hpp"
#include "common/recipe/foreground.hpp"
#include "common/recipe/morphology.hpp"
#include "common/recipe/puncta.hpp"
#include "common/recipe/threshold_warnings.hpp"

namespace homcert {
namespace {

uint64_t percent(uint64_t part, uint64_t whole) { return (200 * part + whole) / (2 * whole); }

void warn_of_noise(Segmentation& segmentation, const std::vector<Mask>& masks, const Puncta& objects, uint64_t chance) {
  const Recipe& recipe = segmentation.recipe;
  const uint64_t count = objects.count(recipe.filter);
  const uint64_t specks = objects.count({recipe.filter.min, std::min<uint64_t>(recipe.filter.max, 2)});
  // A few objects say little either way.
  constexpr uint64_t enough = 10;
  const auto expected = static_cast<double>(chance);
  if (count >= enough && static_cast<double>(count) <= std::max(1.2 * expected, expected + 2 * std::sqrt(expected))) {
    warn(segmentation, coded("near_chance", {{"chance", chance}, {"count", count}}));
  }
  if (count >= enough && 2 * specks > count) {
    warn(segmentation,
         coded("specks", {{"percent", percent(specks, count)}, {"selects_puncta", recipe.selects_puncta()}}));
  }
  for (size_t i = 0; i < masks.size(); ++i) {
    const uint64_t passing = count_pixels(masks[i]), all = masks[i].rows() * masks[i].width();
    if (4 * passing <= all) continue;
    warn(segmentation, coded("marker_everywhere", {{"marker", i + 1}, {"percent", percent(passing, all)}}));
  }
}

// Sparse puncta have a chance level near 0, so no count is far below it. Their contacts still show.
uint64_t contacts(const Segmentation& segmentation, const std::vector<Mask>& masks) {
  Mask near = segmentation.in_region(masks[0]);
  for (size_t i = 1; i < masks.size(); ++i) intersect(near, widened(masks[i], 1));
  return count_puncta(near, Connectivity::full).puncta;
}

// Large objects that coincide also make fewer pieces than by chance, but they share more pixels.
bool share_few_pixels(const Segmentation& segmentation, const std::vector<Mask>& masks, const Mask& overlap) {
  const auto all = static_cast<double>(segmentation.region ? count_pixels(segmentation.region->mask)
                                                           : overlap.rows() * overlap.width());
  double expected = all;
  for (const Mask& mask : masks) expected *= static_cast<double>(count_pixels(segmentation.in_region(mask))) / all;
  return static_cast<double>(count_pixels(overlap)) < expected;
}

void warn_of_avoidance(Segmentation& segmentation, const std::vector<Mask>& masks, const Assessment& assessment,
                       const Puncta& objects, uint64_t chance) {
  const uint64_t count = objects.count(segmentation.recipe.filter), overlaps = objects.sizes.size();
  const uint64_t fewest = std::ranges::min(assessment.puncta);
  const uint64_t touching = fewest >= 5 && 4 * overlaps < fewest ? contacts(segmentation, masks) : 0;
  // By more than three standard deviations of a count of independent events.
  const bool is_far_below = 2 * count < chance && (chance - count) * (chance - count) > 9 * chance;
  if (touching >= 5 && 3 * touching >= fewest && touching > 4 * overlaps) {
    warn(segmentation, coded("markers_only_touch", {{"contacts", touching}, {"overlaps", overlaps}}));
  } else if (is_far_below && share_few_pixels(segmentation, masks, assessment.mask)) {
    warn(segmentation, coded("below_chance", {{"chance", chance}, {"count", count}}));
  }
}

// In a stack of a few slices, nearly every punctum touches the first or the last.
void warn_of_outer_slices(Segmentation& segmentation, size_t marker, uint64_t kept) {
  Recipe with_edges = segmentation.recipe;
  with_edges.exclude_edges = false;
  Mask mask =
      foreground(segmentation.markers[marker].filtered, segmentation.markers[marker].threshold, with_edges.invert);
  select_puncta(mask, with_edges, marker);
  if (2 * kept >= count_puncta(segmentation.in_region(mask), with_edges.connectivity).puncta) return;
  warn(segmentation, coded("puncta_on_outer_slices"));
}

bool is_blank(const Mask& mask) { return std::ranges::all_of(mask.words, std::logical_not<>()); }

// The kept puncta, with a look at the mask before the punctum rules and after them.
Mask judged_puncta(Segmentation& segmentation, size_t index) {
  const Marker& marker = segmentation.markers[index];
  Mask mask = foreground(marker.filtered, marker.threshold, segmentation.recipe.invert);
  const bool is_explained = warn_of_threshold(segmentation, index, mask) || is_blank(mask);
  const uint64_t passing = count_pixels(mask);
  segmentation.keep_puncta(mask, index);
  // Dendrites run out of the picture, and so are dropped whole.
  if (segmentation.markers.size() == most_markers && segmentation.recipe.exclude_edges && mask.dimension() == 2 &&
      2 * count_pixels(mask) < passing && !is_explained) {
    warn(segmentation, coded("marker_is_neuron", {{"marker", index + 1}}));
    return mask;
  }
  // Stacks have a warning of their own for their edges.
  if (!is_explained && is_blank(mask) && !(segmentation.recipe.exclude_edges && mask.dimension() == 3)) {
    warn(segmentation,
         coded("no_puncta_kept", {{"marker", segmentation.markers.size() > 1 ? Json(index + 1) : Json()}}));
  }
  return mask;
}

void assess_markers(Segmentation& segmentation, Assessment& assessment) {
  const Recipe& recipe = segmentation.recipe;
  std::vector<Mask> masks;
  for (size_t i = 0; i < segmentation.markers.size(); ++i) {
    masks.push_back(judged_puncta(segmentation, i));
  }
  assessment.puncta.resize(masks.size());
  std::vector<uint64_t> widths(masks.size());
  run_tasks(masks.size(), segmentation.threads_for(masks[0]), [&](size_t i) {
    const Mask inside = segmentation.in_region(masks[i]);
    const auto [puncta, runs] = count_puncta(inside, recipe.connectivity);
    assessment.puncta[i] = puncta;
    // Five mean chords of a disc are about four of its widths.
    if (runs > 0) widths[i] = 5 * count_pixels(inside) / runs + static_cast<uint64_t>(4 * recipe.grow.of(i));
  });
  if (recipe.circles) {
    assessment.circle_pairs =
        circle_pairs(segmentation.in_region(masks[0]), segmentation.in_region(masks.at(1)), recipe.connectivity);
  }
  for (size_t i = 0; i < masks.size(); ++i) {
    if (recipe.exclude_edges && masks[i].dimension() == 3) warn_of_outer_slices(segmentation, i, assessment.puncta[i]);
    // Filling comes after counting, so a punctum that lies in the hole of another counts, as in ImageJ.
    segmentation.swell_puncta(masks[i], i);
    assessment.mask = i == 0 ? segmentation.in_region(masks[i]) : both(masks[i], assessment.mask);
  }
  if (masks.size() == 1) return;
  const size_t room = std::max<size_t>(std::min(masks[0].width(), masks[0].height()) / 2, 1);
  const size_t shift = std::min(std::max<size_t>(std::ranges::max(widths), 12), room);
  assessment.chance = chance_level(segmentation, masks, shift);
  const Puncta objects = find_puncta(assessment.mask, recipe.connectivity);
  warn_of_avoidance(segmentation, masks, assessment, objects, assessment.chance->count);
  warn_of_noise(segmentation, masks, objects, assessment.chance->count);
}

}  // namespace

Mask judged_mask(Segmentation& segmentation) {
  Mask overlap;
  for (size_t i = 0; i < segmentation.markers.size(); ++i) {
    Mask kept = judged_puncta(segmentation, i);
    segmentation.swell_puncta(kept, i);
    overlap = i == 0 ? segmentation.in_region(std::move(kept)) : both(std::move(kept), overlap);
  }
  return overlap;
}

Assessment assess(Segmentation& segmentation) {
  Assessment assessment;
  if (segmentation.markers.size() > 1 || segmentation.recipe.selects_puncta()) {
    assess_markers(segmentation, assessment);
  } else {
    assessment.mask = segmentation.in_region(judged_puncta(segmentation, 0));
  }
  if (!segmentation.region) return assessment;
  assessment.skeleton = skeleton_of(segmentation);
  if (auto rois = roi_counts(*segmentation.region, assessment.mask, assessment.skeleton, segmentation.recipe)) {
    assessment.rois = std::move(*rois);
  } else {
    warn(segmentation, coded("too_many_rois"));
  }
  return assessment;
}

}  // namespace homcert
