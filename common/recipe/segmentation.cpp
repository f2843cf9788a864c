#include "common/recipe/segmentation.hpp"
#include "common/format/parallel.hpp"

#include <algorithm>

#include "common/io/blank_mask.hpp"
#include "common/io/words.hpp"
#include "common/recipe/filters/filters.hpp"
#include "common/recipe/foreground.hpp"
#include "common/recipe/marker_warnings.hpp"
#include "common/recipe/markers.hpp"
#include "common/recipe/morphology.hpp"
#include "common/recipe/puncta.hpp"
#include "common/recipe/threshold.hpp"
#include "common/text/perseus_grid.hpp"
#include "common/wording/message.hpp"

namespace homcert {
namespace {

Message reason_for(Choice::Basis basis, const Threshold& asked) {
  switch (basis) {
    case Choice::Basis::percentile:
      return coded("by_percentile", {{"percentile", level_json(asked.value)}});
    case Choice::Basis::otsu:
      return coded("by_otsu");
    case Choice::Basis::two_values:
      return coded("by_two_values");
    case Choice::Basis::all_ones:
      return coded("by_all_ones");
    case Choice::Basis::blank:
      return coded("by_blank");
    default:
      return {};
  }
}

void set_threshold(Marker& marker, const Threshold& asked) {
  const Choice choice = choose_threshold(marker.filtered, asked);
  marker.threshold = choice.level;
  marker.reason = reason_for(choice.basis, asked);
  marker.basis = choice.basis;
}

void threshold_marker(Segmentation& segmentation, size_t index, const Recipe& recipe) {
  const std::vector<Threshold>& all = recipe.thresholds;
  if (!segmentation.has_thresholds()) return;
  set_threshold(segmentation.markers[index], all.empty() ? Threshold{} : all[std::min(index, all.size() - 1)]);
}

void apply_gate(Segmentation& segmentation, Marker& stain, const Gate& gate, bool keeps) {
  stain.filtered = stain.raw;
  set_threshold(stain, gate.threshold.value_or(Threshold{}));
  const Mask passing = segmentation.gate_mask(stain), selected = widened(passing, gate.margin);
  if (!segmentation.region) segmentation.region = Region{"channel", complement(blank_mask(selected.shape))};
  intersect(segmentation.region->mask, keeps ? selected : complement(selected));
  if (count_pixels(segmentation.region->mask) == 0) warn(segmentation, coded("region_empty"));
  const uint64_t pixels = count_pixels(passing), all = passing.rows() * passing.width();
  if (stain.basis != Choice::Basis::two_values && ((keeps && pixels == 0) || 10 * pixels > 9 * all)) {
    warn(segmentation, coded("gate_fails", {{"key", control(keeps ? "--within-threshold" : "--outside-threshold")},
                                            {"threshold", level_json(stain.threshold)},
                                            {"none", pixels == 0}}));
  }
}

void take_region(Segmentation& segmentation, const Input& input, const ImageInfo& image) {
  if (!input.is_image() && is_perseus_grid(input.files[0])) {
    throw RecipeError(
        about(input.path, "a Perseus grid cannot be a region; save the region as a PNG, TIFF or .npy mask"));
  }
  const Region& region = segmentation.region.emplace(
      read_region(input, segmentation.markers[0].raw.shape, image, segmentation.recipe, segmentation.banding));
  for (const Message& warning : region.warnings) warn(segmentation, warning);
  for (const Revision& revision : region.revisions) {
    // A mask's own pixel size is never used.
    if (!input.is_image() || revision.kind != Revision::Kind::figure) segmentation.revisions.push_back(revision);
  }
}

}  // namespace

Message MarkerName::whole() const {
  Message source = coded("marker", {{"file", file}, {"plane", plane}, {"frame", frame == 0 ? Json() : Json(frame)}});
  return given.empty() ? source : coded("named_marker", {{"name", given}, {"source", source}});
}

bool MarkerName::is_green() const {
  return lower_case(plane.empty() ? file : label).find("green") != std::string::npos;
}

void warn(Segmentation& segmentation, const Message& warning) {
  if (std::ranges::count(segmentation.warnings, warning) == 0) segmentation.warnings.push_back(warning);
}

Mask Segmentation::mask() const {
  std::vector<Level> thresholds;
  thresholds.reserve(markers.size());
  for (const Marker& marker : markers) thresholds.push_back(marker.threshold);
  return mask(thresholds);
}

void Segmentation::keep_puncta(Mask& passing, size_t marker) const {
  select_puncta(passing, recipe, marker);
  if (recipe.exclude_border && region)
    drop_puncta_in(passing, widened(complement(region->mask), 1), recipe.connectivity);
}

void Segmentation::swell_puncta(Mask& kept, size_t marker) const {
  if (recipe.fill_holes) fill_holes(kept, recipe.connectivity);
  if (recipe.grow.of(marker) != 0) kept = widened(kept, recipe.grow.of(marker));
}

Mask Segmentation::marker_mask(size_t marker, Level threshold) const {
  Mask result = foreground(markers.at(marker).filtered, threshold, recipe.invert);
  keep_puncta(result, marker);
  swell_puncta(result, marker);
  return result;
}

Mask Segmentation::gate_mask(const Marker& gate) const {
  Mask passing = foreground(gate.raw, gate.threshold);
  const std::vector<size_t>& shape = markers[0].raw.shape;
  return passing.shape == shape ? passing : on_every_slice(passing, shape);
}

Mask Segmentation::in_region(Mask mask) const {
  if (region) intersect(mask, region->mask);
  return mask;
}

size_t Segmentation::threads_for(const Mask& mask) const {
  constexpr size_t words_worth_a_thread = 1 << 12;
  return mask.words.size() < words_worth_a_thread ? 1 : threads;
}

std::vector<Message> gate_words(const Segmentation& segmentation) {
  std::vector<Message> words;
  const auto add = [&](const std::optional<Marker>& stain, const Gate& gate, bool keeps) {
    if (!stain) return;
    words.push_back(coded("gate", {{"keeps", keeps},
                                   {"source", stain->name.whole()},
                                   {"threshold", level_json(stain->threshold)},
                                   {"reason", stain->reason},
                                   {"margin", gate.margin == 0 ? Json() : level_json(gate.margin)}}));
  };
  add(segmentation.within, segmentation.recipe.within, true);
  add(segmentation.outside, segmentation.recipe.outside, false);
  return words;
}

Mask Segmentation::mask(const std::vector<Level>& thresholds) const {
  Mask result = marker_mask(0, thresholds.at(0));
  for (size_t i = 1; i < markers.size(); ++i) intersect(result, marker_mask(i, thresholds.at(i)));
  return in_region(std::move(result));
}

std::vector<uint64_t> Segmentation::counts_at(std::span<const std::vector<Level>> sets) const {
  constexpr size_t most_bits_at_once = size_t{3} << 28;
  const size_t at_once = std::max<size_t>(most_bits_at_once / markers[0].raw.pixels(), 1);
  std::vector<uint64_t> counts(sets.size());
  for (size_t first = 0; first < sets.size(); first += at_once) {
    std::vector<Mask> overlaps(std::min(at_once, sets.size() - first));
    for (size_t marker = 0; marker < markers.size(); ++marker) {
      std::vector<Level> levels(overlaps.size());
      for (size_t i = 0; i < levels.size(); ++i) levels[i] = sets[first + i].at(marker);
      std::vector<Mask> masks = foregrounds(markers[marker].filtered, levels, recipe.invert);
      run_tasks(masks.size(), threads, [&](size_t i) {
        keep_puncta(masks[i], marker);
        swell_puncta(masks[i], marker);
        overlaps[i] = marker == 0 ? in_region(std::move(masks[i])) : both(std::move(masks[i]), overlaps[i]);
      });
    }
    run_tasks(overlaps.size(), threads, [&](size_t i) { counts[first + i] = count_objects(overlaps[i], recipe); });
  }
  return counts;
}

Segmentation read_segmentation(const Inputs& inputs, const Recipe& recipe) {
  if (inputs.data.empty()) throw RecipeError("there is no image to read");
  if (recipe.has_region() != inputs.region.has_value()) {
    throw RecipeError("the recipe and the sources disagree on whether there is a region");
  }
  Segmentation segmentation;
  segmentation.recipe = recipe;
  segmentation.threads = inputs.data[0].threads == 0 ? default_threads() : inputs.data[0].threads;
  segmentation.banding = inputs.banding;
  const ImageInfo first = read_markers(segmentation, inputs.data, recipe);
  segment_markers(segmentation, inputs, first, [&](size_t marker) {
    return apply_filters(segmentation.markers[marker].raw, recipe.filters_of(marker), segmentation.threads);
  });
  return segmentation;
}

void segment_markers(Segmentation& segmentation, const Inputs& inputs, const ImageInfo& first,
                     const std::function<Raster(size_t)>& filtered) {
  const Recipe& recipe = segmentation.recipe;
  const size_t markers = segmentation.markers.size();
  if (const auto list = list_for_other_markers(recipe, markers)) {
    throw RecipeError(about(inputs.data[0].path,
                            coded("values_for_other_markers",
                                  {{"key", control(list->first)}, {"given", list->second}, {"markers", markers}})));
  }
  if (recipe.circles && (markers != 2 || segmentation.markers[0].raw.shape.size() != 2)) {
    throw RecipeError(about(inputs.data[0].path, coded("circles_need_two_planes", {{"is_stack", markers == 2}})));
  }
  if (inputs.region) take_region(segmentation, *inputs.region, first);
  if (segmentation.within) apply_gate(segmentation, *segmentation.within, recipe.within, true);
  if (segmentation.outside) apply_gate(segmentation, *segmentation.outside, recipe.outside, false);
  for (size_t i = 0; i < markers; ++i) {
    segmentation.markers[i].filtered = filtered(i);
    threshold_marker(segmentation, i, recipe);
  }
  warn_of_markers(segmentation, inputs, recipe);
}

}  // namespace homcert
