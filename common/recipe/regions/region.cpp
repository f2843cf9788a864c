#include "common/recipe/regions/region.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "common/io/blank_mask.hpp"
#include "common/recipe/foreground.hpp"
#include "common/recipe/morphology.hpp"
#include "common/recipe/pixels.hpp"
#include "common/recipe/threshold.hpp"
#include "common/text/decode.hpp"
#include "common/wording/message.hpp"

namespace homcert {
namespace {

// Of two values the larger is inside, as for any mask. Otherwise all above zero is, so that an
// image of labels serves too.
Region read_mask(const Input& input, size_t depth, const Recipe& recipe, Banding banding) {
  const std::shared_ptr<const Image> image = input.open_image();
  const ImageInfo& info = image->info();
  if (info.channels > 1 || info.frames > 1) {
    throw RecipeError(
        about(input.path, "a region's mask must have one channel and one frame; save it as a grey image"));
  }
  Raster stack = read_raster(image, 0, 0, banding);
  if (recipe.z_range && info.depth == depth) stack = slices_of(stack, recipe.z_range->first, recipe.z_range->last);
  if (recipe.project) stack = project_max(stack);
  const Choice choice = choose_threshold(stack, {});
  const bool two_values = choice.basis == Choice::Basis::two_values;
  const Level least = two_values ? choice.level : std::numeric_limits<double>::denorm_min();
  Region region{"mask", foreground(stack, least)};
  region.revisions = info.revisions;
  for (const Message& warning : info.warnings) {
    region.warnings.push_back(coded("in_region", {{"cause", warning}}));
  }
  if (choice.basis == Choice::Basis::otsu) {
    region.warnings.push_back(coded("region_not_binary"));
  }
  return region;
}

// Returns the kind of region.
std::string read_outlines(const FileBytes& file, Outlines& outlines) try {
  const std::string& bytes = *file.bytes;
  if (bytes.empty()) throw InputError("the file is empty");
  if (bytes.starts_with("Iout")) {
    read_roi(bytes, outlines);
  } else if (bytes.starts_with("PK")) {
    read_roi_set(bytes, outlines);
  } else {
    read_tracing(decode_text(bytes), outlines);
    return "tracing";
  }
  return "roi";
} catch (const InputError& error) {
  throw Fault(about(file.name, message_of(error)));
}

RecipeError no_lines(const std::string& path) { return RecipeError{about(path, coded("region_has_no_lines"))}; }

void require_area(const std::string& path, const Outlines& outlines, const Recipe& recipe) {
  if (outlines.lines.empty() && outlines.areas.empty() && outlines.ovals.empty()) {
    throw RecipeError(about(path, outlines.marks == 0 ? "it holds no shapes, so it has no area"
                                                      : "it holds only points, angles or text, which have no area"));
  }
  if (!outlines.lines.empty() && recipe.width == 0) {
    throw RecipeError(about(path, coded("lines_need_width")));
  }
  if (outlines.lines.empty() && recipe.width != 0) throw no_lines(path);
}

// ImageJ counts the planes of a stack by channel, then slice, then frame. Colours are no channels there.
Roi placed_in(Roi roi, const ImageInfo& image) {
  if (roi.plane == 0) return roi;
  const bool colour = image.channel_names.size() >= 3 && image.channel_names[0] == "red";
  const size_t place = (roi.plane - 1) / (colour ? 1 : image.channels);
  roi.slice = static_cast<uint32_t>((image.frames > 1 ? place % image.depth : place) + 1);
  roi.frame = static_cast<uint32_t>(image.frames > 1 ? place / image.depth + 1 : 0);
  return roi;
}

Outlines on_frame(Outlines all, const ImageInfo& image, uint64_t frame) {
  if (all.rois.empty()) return all;
  Outlines kept{.marks = all.marks, .work = all.work};
  for (const Roi& drawn : all.rois) {
    Roi roi = placed_in(drawn, image);
    if (image.frames == 1 || roi.frame == 0 || roi.frame == frame) kept.copy_roi(all, std::move(roi));
  }
  return kept;
}

// With the slices numbered from the range's first.
Outlines on_slices(const Outlines& all, const SliceRange& range, const std::string& path) {
  Outlines kept{.marks = all.marks, .work = all.work};
  for (Roi roi : all.rois) {
    if (roi.slice != 0 && (roi.slice < range.first || roi.slice > range.last)) continue;
    if (roi.slice != 0) roi.slice -= static_cast<uint32_t>(range.first - 1);
    kept.copy_roi(all, std::move(roi));
  }
  if (kept.rois.empty()) throw RecipeError(about(path, "no ROI in it belongs to the slices " + range.text()));
  return kept;
}

bool several(const std::vector<Roi>& rois, uint32_t Roi::*position) {
  std::set<uint32_t> seen;
  for (const Roi& roi : rois) seen.insert(roi.*position);
  return seen.size() - seen.count(0) > 1;
}

void remark_on_drawing(Region& region, const Recipe& recipe) {
  const Outlines& outlines = region.outlines;
  if (outlines.marks != 0) {
    region.warnings.push_back(coded("region_has_marks"));
  }
  if (region.mask.dimension() == 3 && !recipe.own_planes && several(outlines.rois, &Roi::slice)) {
    region.warnings.push_back(coded("region_on_several_slices"));
  }
  if (several(outlines.rois, &Roi::frame)) {
    region.warnings.push_back(coded("region_on_several_frames"));
  }
  if (outlines.rois.size() < region.rois_in_file) {
    region.revisions.push_back({Revision::Kind::pixels, coded("revised_roi_frames")});
  }
  if (region.lines != outlines.lines) {
    region.revisions.push_back({Revision::Kind::figure, coded("revised_freehand")});
  }
}

// Each ROI on all slices, or on its own, as the recipe says.
Mask paint_on_slices(Outlines& outlines, const std::vector<size_t>& shape, const Recipe& recipe) {
  const auto paint_slice = [&](Outlines& some) {
    return paint(some, shape[shape.size() - 2], shape.back(), recipe.width);
  };
  if (shape.size() == 2) return paint_slice(outlines);
  if (!recipe.own_planes) return on_every_slice(paint_slice(outlines), shape);

  std::map<uint32_t, Outlines> by_slice;
  for (const Roi& roi : outlines.rois) by_slice[roi.slice].copy_roi(outlines, roi);
  Mask volume = blank_mask(shape);
  for (auto& [slice, some] : by_slice) {
    some.work = outlines.work;
    const std::vector<uint64_t> words = paint_slice(some).words;
    outlines.work = some.work;
    const size_t first = slice == 0 ? 0 : slice - 1, end = slice == 0 ? shape[0] : slice;
    for (size_t z = first; z < end; ++z) {
      for (size_t i = 0; i < words.size(); ++i) volume.words.at(z * words.size() + i) |= words[i];
    }
  }
  return volume;
}

Region read_drawing(const Input& input, const std::vector<size_t>& shape, const ImageInfo& image,
                    const Recipe& recipe) try {
  Outlines all;
  Region region{read_outlines(input.files[0], all)};
  require_area(input.path, all, recipe);
  region.rois_in_file = all.rois.size();
  region.outlines = on_frame(std::move(all), image, recipe.frame);
  if (region.rois_in_file != 0 && region.outlines.rois.empty()) {
    throw RecipeError(
        about(input.path, "no ROI in it belongs to frame " + std::to_string(recipe.frame) +
                              ", and since format version 2 those of other frames do not apply; to use them on every "
                              "frame, remove their positions in the ROI Manager, and make a new certificate"));
  }
  if (recipe.own_planes && recipe.z_range && region.rois_in_file != 0) {
    region.outlines = on_slices(region.outlines, *recipe.z_range, input.path);
  }
  for (const Roi& roi : region.outlines.rois) {
    if (recipe.own_planes && shape.size() == 3 && roi.slice > shape[0]) {
      throw RecipeError(about(input.path, "a ROI was drawn on slice " + std::to_string(roi.slice) +
                                              ", but the image has " + std::to_string(shape[0])));
    }
  }
  region.mask = paint_on_slices(region.outlines, shape, recipe);
  region.lines = region.outlines.measured_lines();
  remark_on_drawing(region, recipe);
  return region;
} catch (const LimitError& error) {
  throw LimitFault(about(input.path, message_of(error)));
}

}  // namespace

Region read_region(const Input& input, const std::vector<size_t>& shape, const ImageInfo& image, const Recipe& recipe,
                   Banding banding) {
  Region region =
      input.is_image() ? read_mask(input, image.depth, recipe, banding) : read_drawing(input, shape, image, recipe);
  if (recipe.own_planes && region.kind != "roi") {
    throw RecipeError(about(input.path, coded("region_has_no_rois")));
  }
  if (recipe.width != 0 && region.kind == "mask") throw no_lines(input.path);
  if (shape.size() == 3 && region.mask.shape == std::vector<size_t>{shape[1], shape[2]}) {
    region.mask = on_every_slice(region.mask, shape);
  }
  if (region.mask.shape != shape) {
    throw RecipeError(about(input.path, "the region's size is " + shape_text(region.mask.shape) +
                                            ", but the image's is " + shape_text(shape)));
  }
  if (count_pixels(region.mask) == 0) {
    region.warnings.push_back(coded("region_empty"));
  }
  return region;
}

}  // namespace homcert
