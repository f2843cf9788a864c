#include "common/recipe/regions/region.hpp"

#include <algorithm>

#include "common/recipe/filters/filters.hpp"
#include "common/recipe/foreground.hpp"
#include "common/recipe/pixels.hpp"
#include "common/recipe/threshold.hpp"
#include "common/text/decode.hpp"

namespace homcert {
namespace {

// Of two values the larger is inside, as for any mask. Otherwise all above zero is, so that an
// image of labels serves too.
Region read_mask(const Input& input, const Recipe& recipe) {
  const std::unique_ptr<Image> image = input.open_image();
  const ImageInfo& info = image->info();
  if (info.channels > 1 || info.frames > 1) {
    throw RecipeError(input.path + ": a region's mask must have one channel and one frame; " +
                      "save it as a grey image");
  }
  const Stack stack = recipe.project ? project_max(image->read(0, 0)) : image->read(0, 0);
  const Choice choice = choose_threshold(stack, {});
  const bool two_values = choice.basis == Choice::Basis::two_values;
  const Level least = two_values ? choice.level : std::numeric_limits<double>::denorm_min();
  Region region{"mask", foreground(stack, least)};
  region.revisions = info.revisions;
  for (const std::string& warning : info.warnings) {
    region.warnings.push_back(labelled_warning("Region", warning));
  }
  if (choice.basis == Choice::Basis::otsu) {
    region.warnings.emplace_back("The region has more than two values; all above 0 are inside.");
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
  throw InputError(file.name + ": " + error.what());
}

void require_area(const std::string& path, const Outlines& outlines, const Recipe& recipe) {
  if (outlines.lines.empty() && outlines.areas.empty() && outlines.ovals.empty()) {
    throw RecipeError(path + (outlines.marks == 0 ? ": it holds no shapes, so it has no area"
                                                  : ": it holds only points, angles or text, which have no area"));
  }
  if (!outlines.lines.empty() && recipe.width == 0) {
    throw RecipeError(path + ": its lines have no area; give their --width in pixels");
  }
}

Region read_drawing(const Input& input, const std::vector<size_t>& shape, const Recipe& recipe) try {
  Outlines outlines;
  Region region{read_outlines(input.files[0], outlines)};
  require_area(input.path, outlines, recipe);
  region.mask = paint(outlines, shape[shape.size() - 2], shape.back(), recipe.width);
  region.lines = std::move(outlines.lines);
  if (outlines.marks != 0) {
    region.warnings.emplace_back("The region's points, angles and text have no area and are unused.");
  }
  if (shape.size() == 3 && outlines.slices.size() > 1) {
    region.warnings.emplace_back("The region's shapes were drawn on different slices; each applies to every slice.");
  }
  return region;
} catch (const LimitError& error) {
  throw LimitError(input.path + ": " + error.what());
}

Mask on_every_slice(const Mask& slice, const std::vector<size_t>& shape) {
  Mask volume{shape, {}};
  volume.words.reserve(shape[0] * slice.words.size());
  for (size_t z = 0; z < shape[0]; ++z) {
    volume.words.insert(volume.words.end(), slice.words.begin(), slice.words.end());
  }
  return volume;
}

}  // namespace

Region read_region(const Input& input, const std::vector<size_t>& shape, const Recipe& recipe) {
  Region region = input.is_image() ? read_mask(input, recipe) : read_drawing(input, shape, recipe);
  if (recipe.width != 0 && region.lines.empty()) {
    throw RecipeError(input.path + ": it holds no lines, so --width does not apply");
  }
  if (shape.size() == 3 && region.mask.shape == std::vector<size_t>{shape[1], shape[2]}) {
    region.mask = on_every_slice(region.mask, shape);
  }
  if (region.mask.shape != shape) {
    throw RecipeError(input.path + ": the region's size is " + shape_text(region.mask.shape) + ", but the image's is " +
                      shape_text(shape));
  }
  if (count_pixels(region.mask) == 0) {
    region.warnings.emplace_back("The region has no area within the image.");
  }
  return region;
}

}  // namespace homcert
