#include "common/recipe/markers.hpp"

#include <algorithm>

#include "common/image/palette.hpp"
#include "common/image/sole_channel.hpp"
#include "common/recipe/filters/filters.hpp"
#include "common/recipe/pixels.hpp"

namespace homcert {
namespace {

// Such as "3 channels (1 red, 2 green, 3 blue)".
std::string inventory(size_t count, const std::string& axis, const std::vector<std::string>& names) {
  if (count == 1) return "only one " + axis;
  std::string listed = names.empty() ? "1 to " + std::to_string(count) : "";
  for (size_t i = 0; i < names.size(); ++i) {
    listed += (i == 0 ? "" : ", ") + std::to_string(i + 1) + ' ' + names[i];
  }
  return std::to_string(count) + ' ' + axis + "s (" + listed + ')';
}

// Lets people see at once whether an axis was taken for another.
std::string description(const ImageInfo& info, uint64_t series) {
  std::string text = info.format + (series == 0 ? "" : ", series " + std::to_string(series)) + ", " +
                     shape_text({info.height, info.width});
  if (info.depth > 1) text += ", " + std::to_string(info.depth) + " slices";
  if (info.channels > 1) text += ", " + std::to_string(info.channels) + " channels";
  if (info.frames > 1) text += ", " + std::to_string(info.frames) + " frames";
  return text + ", " + info.sample_type;
}

// The channel or frame to read, from 0. `asked` counts from 1, and is 0 when none was asked for.
size_t pick(const Input& input, const std::string& axis, uint64_t asked, size_t count,
            const std::vector<std::string>& names = {}) {
  if (asked == 0 && count == 1) return 0;
  if (asked != 0 && asked <= count) return asked - 1;
  const std::string has = input.path + ": it has " + inventory(count, axis, names);
  if (asked == 0) throw RecipeError(has + "; choose with --" + axis);
  throw RecipeError(has + ", so there is no --" + axis + ' ' + std::to_string(asked));
}

bool is_index_colour(const ImageInfo& info, uint64_t asked) {
  return info.channels == 1 && asked >= 1 && asked <= 3 && (info.index_colours >> (asked - 1) & 1) != 0;
}

Marker read_channel(const Input& input, const Image& image, uint64_t asked, size_t frame,
                    std::vector<Revision>& revisions) {
  const ImageInfo& info = image.info();
  if (const std::optional<SoleChannel> sole = asked == 0 ? read_sole_channel(image, frame) : std::nullopt) {
    revisions.push_back(sole->revision);
    return {input.name() + ", " + sole->name, sole->stack};
  }
  if ((info.equal_colours && asked <= 3 && info.channels == 1) || is_index_colour(info, asked)) asked = 0;
  const size_t channel = pick(input, "channel", asked, info.channels, info.channel_names);
  Marker marker{input.name(), image.read(channel, frame)};
  if (info.channels > 1) {
    marker.name += ", channel " + std::to_string(channel + 1);
    if (!info.channel_names.empty()) marker.name += " (" + info.channel_names[channel] + ')';
  }
  return marker;
}

Marker read_marker(const Input& input, const Image& image, uint64_t asked_channel, const Recipe& recipe,
                   std::vector<Revision>& revisions) {
  const ImageInfo& info = image.info();
  const size_t frame = pick(input, "frame", recipe.frame, info.frames);
  Marker marker = read_channel(input, image, asked_channel, frame, revisions);
  if (info.frames > 1) marker.name += ", frame " + std::to_string(frame + 1);
  if (recipe.project) marker.raw = project_max(marker.raw);
  return marker;
}

// Leaves out those that cannot change what this recipe finds, so that the certificate may stay version 1.
void take_revisions(Segmentation& segmentation, const ImageInfo& info, uint64_t channel, const Recipe& recipe) {
  const size_t axes = segmentation.markers[0].raw.shape.size();
  const bool size_is_settled = (!recipe.pixel_size.empty() && (axes == 2 || recipe.pixel_size.size() == 3)) ||
                               (segmentation.calibration && !segmentation.calibration->screen_resolution);
  for (const Revision& revision : info.revisions) {
    if (revision.kind == Revision::Kind::figure && size_is_settled) continue;
    if (revision.what == image::index_revision().what && is_index_colour(info, channel)) continue;
    segmentation.revisions.push_back(revision);
  }
}

// The first credible calibration is the segmentation's.
void take_calibration(Segmentation& segmentation, const Calibration& found, const Recipe& recipe) {
  if (!segmentation.calibration || (segmentation.calibration->screen_resolution && !found.screen_resolution)) {
    segmentation.calibration = found;
  } else if (!found.screen_resolution && recipe.pixel_size.empty() &&
             (found.x != segmentation.calibration->x || found.y != segmentation.calibration->y)) {
    warn(segmentation, "The images differ in pixel size; that of the first is used.");
  }
}

void settle_calibration(Segmentation& segmentation, const Recipe& recipe) {
  const std::vector<double>& size = recipe.pixel_size;
  if (!size.empty()) {
    Calibration given{size[0], size[size.size() > 1 ? 1 : 0]};
    if (size.size() == 3) {
      given.z = size[2];
    } else if (segmentation.calibration && !segmentation.calibration->screen_resolution) {
      given.z = segmentation.calibration->z;
    }
    segmentation.calibration = given;
  }
  if (!segmentation.calibration) return;
  const bool volume = segmentation.markers[0].raw.shape.size() == 3;
  if (!volume) segmentation.calibration->z.reset();
  if (segmentation.calibration->screen_resolution) {
    warn(segmentation,
         "The pixel size in the file is a screen resolution or a placeholder, not the microscope's, so no "
         "density is given; set --pixel-size.");
  } else if (volume && !segmentation.calibration->z) {
    warn(segmentation,
         "The distance between slices is unknown, so no density by volume is given; set "
         "--pixel-size X,Y,Z.");
  }
}

}  // namespace

ImageInfo read_markers(Segmentation& segmentation, const std::vector<Input>& files, const Recipe& recipe) {
  const std::vector<uint64_t>& channels = recipe.channels;
  if (files.size() > most_markers) {
    throw RecipeError(files[most_markers].path + ": at most three images can be markers; " +
                      "for the slices of a volume, give their folder");
  }
  if (files.size() > 1 && channels.size() > 1 && channels.size() != files.size()) {
    throw RecipeError("--channel needs one value, or one for each of the " + std::to_string(files.size()) + " images");
  }
  std::unique_ptr<Image> image;
  ImageInfo first;
  for (size_t i = 0; i < std::max(files.size(), channels.size()); ++i) {
    const Input& input = files[std::min(i, files.size() - 1)];
    if (i < files.size()) {
      image = input.open_image({recipe.series, recipe.axes});
      segmentation.descriptions.push_back(input.name() + " (" + description(image->info(), recipe.series) + ')');
    }
    const uint64_t channel = channels.empty() ? 0 : channels[std::min(i, channels.size() - 1)];
    segmentation.markers.push_back(read_marker(input, *image, channel, recipe, segmentation.revisions));
    if (segmentation.markers[i].raw.shape != segmentation.markers[0].raw.shape) {
      throw RecipeError(input.path + ": its size is " + shape_text(segmentation.markers[i].raw.shape) +
                        ", but that of " + files[0].path + " is " + shape_text(segmentation.markers[0].raw.shape));
    }
    const ImageInfo& info = image->info();
    if (i == 0) first = info;
    const std::string which = files.size() > 1 ? "Image " + std::to_string(i + 1) : "Image";
    for (const std::string& warning : info.warnings) warn(segmentation, labelled_warning(which, warning));
    take_revisions(segmentation, info, channel, recipe);
    if (info.calibration) take_calibration(segmentation, *info.calibration, recipe);
  }
  settle_calibration(segmentation, recipe);
  return first;
}

}  // namespace homcert
