#include "common/recipe/markers.hpp"

#include <algorithm>

#include "common/image/palette.hpp"
#include "common/image/sole_channel.hpp"
#include "common/recipe/pixels.hpp"
#include "common/wording/message.hpp"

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
Message description(const Input& input, const ImageInfo& info, uint64_t series) {
  const auto if_several = [](size_t count) { return count > 1 ? Json(count) : Json(); };
  return coded("image_read", {{"file", input.name()},
                              {"format", info.format},
                              {"series", series == 0 ? Json() : Json(series)},
                              {"width", info.width},
                              {"height", info.height},
                              {"slices", if_several(info.depth)},
                              {"channels", if_several(info.channels)},
                              {"frames", if_several(info.frames)},
                              {"sample_type", info.sample_type}});
}

MarkerName channel_name(const Input& input, const ImageInfo& info, size_t channel) {
  const bool is_named = !info.channel_names.empty();
  const std::string name = is_named ? info.channel_names[channel] : "";
  return {input.name(), coded("channel", {{"number", channel + 1}, {"is_named", is_named}, {"name", name}}), name};
}

// The channel or frame to read, from 0. `asked` counts from 1, and is 0 when none was asked for.
size_t pick(const Input& input, const std::string& axis, uint64_t asked, size_t count,
            const std::vector<std::string>& names = {}) {
  if (asked == 0 && count == 1) return 0;
  if (asked != 0 && asked <= count) return asked - 1;
  const Json values = {{"inventory", inventory(count, axis, names)}, {"key", control("--" + axis)}, {"asked", asked}};
  // An array cannot say which of its axes is the channel.
  const bool may_have_channels = count == 1 && axis == "channel" && input.is_array;
  const char* code = asked == 0 ? "choose_one" : may_have_channels ? "array_has_one_channel" : "no_such_one";
  throw RecipeError(about(input.path, coded(code, values)));
}

bool is_index_colour(const ImageInfo& info, uint64_t asked) {
  return info.channels == 1 && asked >= 1 && asked <= 3 && (info.index_colours >> (asked - 1) & 1) != 0;
}

using SharedImage = std::shared_ptr<const Image>;

Marker read_channel(Segmentation& segmentation, const Input& input, const SharedImage& image, uint64_t asked,
                    size_t frame) {
  const ImageInfo& info = image->info();
  if (const std::optional<SoleChannel> sole = asked == 0 ? read_sole_channel(*image, frame) : std::nullopt) {
    segmentation.revisions.push_back(sole->revision);
    if (sole->channel) return {channel_name(input, info, *sole->channel), sole->stack};
    return {{input.name(), coded("colour_index")}, sole->stack};
  }
  if ((info.equal_colours && asked <= 3 && info.channels == 1) || is_index_colour(info, asked)) asked = 0;
  const size_t channel = pick(input, "channel", asked, info.channels, info.channel_names);
  return {info.channels > 1 ? channel_name(input, info, channel) : MarkerName{input.name()},
          read_raster(image, channel, frame, segmentation.banding)};
}

Marker read_marker(Segmentation& segmentation, const Input& input, const SharedImage& image, uint64_t asked_channel,
                   const Recipe& recipe) {
  const ImageInfo& info = image->info();
  const size_t frame = pick(input, "frame", recipe.frame, info.frames);
  Marker marker = read_channel(segmentation, input, image, asked_channel, frame);
  if (info.frames > 1) marker.name.frame = frame + 1;
  if (const std::optional<SliceRange>& range = recipe.z_range) {
    if (range->last > info.depth) {
      throw RecipeError(about(input.path, coded("no_such_slices", {{"slices", info.depth}, {"range", range->text()}})));
    }
    marker.raw = slices_of(marker.raw, range->first, range->last);
  }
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
    warn(segmentation, coded("pixel_sizes_differ"));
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
    warn(segmentation, coded("screen_resolution"));
  } else if (volume && !segmentation.calibration->z) {
    warn(segmentation, coded("unknown_spacing"));
  }
}

Marker read_gate_channel(Segmentation& segmentation, const Input& input, const SharedImage& image, const char* flag,
                         uint64_t channel, const Recipe& recipe) {
  if (const ImageInfo& info = image->info(); channel > info.channels) {
    const std::string held = inventory(info.channels, "channel", info.channel_names);
    throw RecipeError(
        about(input.path, coded("no_such_one", {{"inventory", held}, {"key", control(flag)}, {"asked", channel}})));
  }
  return read_marker(segmentation, input, image, channel, recipe);
}

// One picture serves every series, frame and slice.
Marker read_gate_file(Segmentation& segmentation, const Input& input, const char* flag, Recipe recipe) {
  if (input.count_series() == 1) recipe.series = 0;
  const SharedImage image = input.open_image({recipe.series, recipe.axes});
  const ImageInfo& info = image->info();
  if (info.frames == 1) recipe.frame = 0;
  if (info.depth == 1) recipe.z_range.reset();
  if (info.channels > 1 && !read_sole_channel(*image, 0)) {
    throw RecipeError(about(input.path, coded("gate_has_channels", {{"key", control(flag)}})));
  }
  Marker stain = read_marker(segmentation, input, image, 0, recipe);
  const std::vector<size_t>&own = stain.raw.shape, &shape = segmentation.markers[0].raw.shape;
  if (own != shape && own != std::vector(shape.end() - 2, shape.end())) {
    throw RecipeError(
        about(input.path, "its size is " + shape_text(own) + ", but the markers' is " + shape_text(shape)));
  }
  segmentation.descriptions.push_back(description(input, info, recipe.series));
  for (const Message& warning : info.warnings) warn(segmentation, coded("in_region", {{"cause", warning}}));
  for (const Revision& revision : info.revisions) {
    if (revision.kind != Revision::Kind::figure) segmentation.revisions.push_back(revision);
  }
  return stain;
}

void name_markers(Segmentation& segmentation, const Input& first, const std::vector<std::string>& names) {
  const size_t markers = segmentation.markers.size();
  if (!names.empty() && names.size() != markers) {
    const Json values = {{"key", control("--names")}, {"given", names.size()}, {"markers", markers}};
    throw RecipeError(about(first.path, coded("names_for_other_markers", values)));
  }
  for (size_t i = 0; i < names.size(); ++i) segmentation.markers[i].name.given = names[i];
}

}  // namespace

ImageInfo read_markers(Segmentation& segmentation, const std::vector<Input>& all_files, const Recipe& recipe) {
  if (all_files.size() <= recipe.gate_files()) throw RecipeError(coded("gate_file_missing"));
  const std::span<const Input> files = std::span(all_files).first(all_files.size() - recipe.gate_files());
  const std::vector<uint64_t>& channels = recipe.channels;
  if (files.size() > most_markers) {
    throw RecipeError(about(files[most_markers].path,
                            "at most three images can be markers; for the slices of a volume, give their folder"));
  }
  if (files.size() > 1 && channels.size() > 1 && channels.size() != files.size()) {
    throw RecipeError(coded("channels_for_other_files", {{"files", files.size()}}));
  }
  SharedImage image;
  ImageInfo first;
  for (size_t i = 0; i < std::max(files.size(), channels.size()); ++i) {
    const Input& input = files[std::min(i, files.size() - 1)];
    if (i < files.size()) {
      image = input.open_image({recipe.series, recipe.axes});
      segmentation.descriptions.push_back(description(input, image->info(), recipe.series));
    }
    const uint64_t channel = channels.empty() ? 0 : channels[std::min(i, channels.size() - 1)];
    segmentation.markers.push_back(read_marker(segmentation, input, image, channel, recipe));
    if (segmentation.markers[i].raw.shape != segmentation.markers[0].raw.shape) {
      throw RecipeError(coded("sizes_differ", {{"file", input.path},
                                               {"size", shape_text(segmentation.markers[i].raw.shape)},
                                               {"other_file", files[0].path},
                                               {"other_size", shape_text(segmentation.markers[0].raw.shape)}}));
    }
    const ImageInfo& info = image->info();
    if (i == 0) first = info;
    if (i == 0 && recipe.within.channel != 0) {
      segmentation.within = read_gate_channel(segmentation, input, image, "--within", recipe.within.channel, recipe);
    }
    if (i == 0 && recipe.outside.channel != 0) {
      segmentation.outside = read_gate_channel(segmentation, input, image, "--outside", recipe.outside.channel, recipe);
    }
    for (const Message& warning : info.warnings) {
      warn(segmentation, coded("in_image", {{"image", files.size() > 1 ? Json(i + 1) : Json()}, {"cause", warning}}));
    }
    take_revisions(segmentation, info, channel, recipe);
    if (info.calibration) take_calibration(segmentation, *info.calibration, recipe);
  }
  if (recipe.within.is_file)
    segmentation.within = read_gate_file(segmentation, all_files[files.size()], "--within", recipe);
  if (recipe.outside.is_file)
    segmentation.outside = read_gate_file(segmentation, all_files.back(), "--outside", recipe);
  name_markers(segmentation, files[0], recipe.names);
  settle_calibration(segmentation, recipe);
  return first;
}

}  // namespace homcert
