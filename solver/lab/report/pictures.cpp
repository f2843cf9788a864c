// For each slice shown: a grey picture of each marker, and one overlay whose red marks the counted
// objects, green the other objects, and blue the region. viewer.js colours and outlines them.
// Where the recipe selects puncta, a second overlay has those of each marker in a colour.
// Where the dendrites are a channel, two last ones have their skeleton and their stain.
// The objects of a barcode are its peaks, of one pixel each.
#include <algorithm>
#include <optional>

#include "common/format/parallel.hpp"
#include "common/io/sha256.hpp"
#include "common/recipe/foreground.hpp"
#include "common/recipe/skeleton.hpp"
#include "solver/lab/report/objects.hpp"
#include "solver/lab/report/sections.hpp"
#include "solver/lab/report/slice_pictures.hpp"

namespace homcert::report {
namespace {

// These keep a report small enough to send, and within what browsers can decode.
constexpr size_t most_slices = 256;
constexpr size_t least_slices = 48;
constexpr size_t marker_pixels_in_slice = 1 << 22;
constexpr size_t marker_pixels = 1 << 24;
constexpr size_t lossless_pixels = 1 << 19;

// Evenly spaced, from the first to the last.
std::vector<size_t> slices_to_show(const Mask& mask) {
  const size_t affordable = marker_pixels / (mask.width() * mask.height());
  const size_t count = std::min(mask.depth(), std::clamp(affordable, least_slices, most_slices));
  std::vector<size_t> slices(count);
  for (size_t i = 1; i < count; ++i) slices[i] = i * (mask.depth() - 1) / (count - 1);
  return slices;
}

// The slice to show first: that with the most pixels of counted objects.
size_t fullest_slice(const Overlays& overlays) {
  std::pair<ptrdiff_t, size_t> best{0, 0};
  if (overlays.pictures.size() == 1) return 0;
  for (const auto& [z, picture] : overlays.pictures) {
    const auto is_counted = [](uint8_t layers) { return (layers & counted_layer) != 0; };
    best = std::max(best, {std::ranges::count_if(picture.pixels, is_counted), z});
  }
  return best.second;
}

Overlays paint_overlays(const Verdict& verdict, const Subject& subject, const Segmentation& segmentation,
                        const std::vector<size_t>& slices) {
  Overlays overlays(subject.mask, slices);
  for_each_row(verdict, subject, [&](const Object& object, const auto& spans) {
    const Layer layer = object.counted ? counted_layer : uncounted_layer;
    for (const solver::Span& span : spans) overlays.paint(span, layer);
  });
  if (segmentation.region) overlays.paint(segmentation.region->mask, region_layer);
  return overlays;
}

std::optional<Overlays> paint_puncta(const Mask& mask, const Segmentation& segmentation,
                                     const std::vector<size_t>& slices) {
  if (!segmentation.recipe.selects_puncta() || segmentation.recipe.barcode) return std::nullopt;
  Overlays overlays(mask, slices);
  for (size_t m = 0; m < segmentation.markers.size(); ++m) {
    Mask kept = segmentation.marker_mask(m, segmentation.markers[m].threshold);
    if (segmentation.region) intersect(kept, segmentation.region->mask);
    overlays.paint(kept, static_cast<uint8_t>(1U << m));
  }
  return overlays;
}

std::optional<Overlays> paint_skeleton(const Segmentation& segmentation, const std::vector<size_t>& slices) {
  const std::optional<Skeleton> skeleton = skeleton_of(segmentation);
  if (!skeleton || !segmentation.region) return std::nullopt;
  Overlays overlays(segmentation.region->mask, slices);
  overlays.paint(skeleton->drawn_in(segmentation.region->mask), counted_layer);
  return overlays;
}

enum class Encoding { overlay, lossless, lossy };

// Returns the hash by which the record names it. That is of its pixels, since compressors differ.
std::string attach(Texts& attached, const Picture& picture, Encoding encoding) {
  Sha256 hash;
  hash.add(std::to_string(static_cast<int>(encoding)) + ' ' + std::to_string(picture.width) + '\n');
  hash.add({reinterpret_cast<const char*>(picture.pixels.data()), picture.pixels.size()});
  std::string digits = hash.digest();
  attached[digits] = encoding == Encoding::overlay    ? overlay_uri(picture)
                     : encoding == Encoding::lossless ? png_uri(picture)
                                                      : jpeg_uri(picture);
  return digits;
}

}  // namespace

void add_pictures(pages::Page& page, const Verdict& verdict, const Subject& subject, const Segmentation& segmentation,
                  size_t threads) {
  const Mask& mask = subject.mask;
  const std::vector<size_t> slices = slices_to_show(mask);
  const Overlays overlays = paint_overlays(verdict, subject, segmentation, slices);
  const std::optional<Overlays> puncta = paint_puncta(mask, segmentation, slices);
  const std::optional<Overlays> skeleton = paint_skeleton(segmentation, slices);
  const size_t factor = reduction_to(std::min(marker_pixels_in_slice, marker_pixels / slices.size()), mask);
  const bool small = mask.width() * mask.rows() <= lossless_pixels;
  std::vector<Levels> levels;
  levels.reserve(segmentation.markers.size());
  for (const Marker& marker : segmentation.markers) levels.push_back(display_levels(marker));
  const Levels stain_levels = segmentation.within ? display_levels(*segmentation.within) : Levels();
  const auto is_lossless = [&](const Levels& marker) { return small || marker.two_valued; };

  const bool marks_nothing = verdict.barcode && !verdict.count;
  const size_t first_shown = marks_nothing ? slices[slices.size() / 2] : fullest_slice(overlays);
  std::vector<Json> shown(slices.size());
  std::vector<Texts> attached(slices.size());
  // Threads that took turns at one file would have its pages decoded over and over.
  const bool is_streamed = !segmentation.markers.empty() && !segmentation.markers[0].raw.is_held();
  run_tasks(slices.size(), is_streamed ? 1 : threads, [&](size_t i) {
    shown[i] = {{"slice", slices[i] + 1}, {"first_shown", slices[i] == first_shown}};
    shown[i]["overlay"] = attach(attached[i], overlays.pictures.at(slices[i]), Encoding::overlay);
    if (puncta) shown[i]["puncta_overlay"] = attach(attached[i], puncta->pictures.at(slices[i]), Encoding::overlay);
    if (skeleton)
      shown[i]["skeleton_overlay"] = attach(attached[i], skeleton->pictures.at(slices[i]), Encoding::overlay);
    if (segmentation.within) {
      const Picture stain = stain_slice(*segmentation.within, stain_levels, slices[i], factor);
      shown[i]["stain_picture"] =
          attach(attached[i], stain, is_lossless(stain_levels) ? Encoding::lossless : Encoding::lossy);
    }
    for (size_t m = 0; m < levels.size(); ++m) {
      const Picture grey = grey_slice(segmentation.markers[m].raw, levels[m], slices[i], factor);
      const Encoding encoding = is_lossless(levels[m]) ? Encoding::lossless : Encoding::lossy;
      shown[i]["pictures"].push_back({{"picture", attach(attached[i], grey, encoding)}});
    }
  });
  for (Texts& pictures : attached) page.attached.merge(pictures);

  Json& record = page.record;
  record["slices"] = std::move(shown);
  record["shows_skeleton"] = skeleton.has_value();
  record["shows_stain"] = segmentation.within.has_value();
  record["slices_shown"] = slices.size();
  record["slices_skipped"] = slices.size() < mask.depth();
  record["lossy"] = !std::ranges::all_of(levels, is_lossless);
  if (factor > 1 && !levels.empty()) record["marker_reduction"] = factor;
  if (overlays.factor > 1) record["overlay_reduction"] = overlays.factor;
}

}  // namespace homcert::report
