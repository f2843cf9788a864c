#include "common/recipe/derived.hpp"

#include <nlohmann/json.hpp>

#include "common/format/level.hpp"
#include "common/recipe/densities.hpp"
#include "common/recipe/foreground.hpp"

namespace homcert {
namespace {

Json calibration_json(const Calibration& calibration) {
  Json object = {{"x", level_json(calibration.x)}, {"y", level_json(calibration.y)}};
  if (calibration.z) object["z"] = level_json(*calibration.z);
  if (calibration.screen_resolution) object["screen_resolution"] = true;
  return object;
}

Json extent_json(uint64_t pixels, const std::vector<Path>& lines, const Segmentation& segmentation) {
  Json object = {{"pixels", pixels}};
  if (lines.empty()) return object;
  const std::vector<size_t>& shape = segmentation.markers[0].raw.shape;
  const auto length = [&](Point pixel) {
    return level_json(traced_length(lines, shape[shape.size() - 2], shape.back(), pixel));
  };
  object["length_pixels"] = length({1, 1});
  const std::optional<Calibration>& calibration = segmentation.calibration;
  if (calibration && !calibration->screen_resolution) {
    object["length_um"] = length({calibration->x, calibration->y});
  }
  return object;
}

void add_skeleton(Json& extent, const Length& length) {
  extent["length_from"] = "skeleton";
  extent["length_pixels"] = length.pixels;
  if (length.micrometres) extent["length_um"] = *length.micrometres;
}

// Descends only as deep as `found`, which this program wrote.
bool same_value(const Json& recorded, const Json& found) {
  if (found.is_number()) return recorded.is_number() && json_level(recorded) == json_level(found);
  if (recorded.type() != found.type() || recorded.size() != found.size()) return false;
  if (!found.is_structured()) return recorded == found;
  for (auto ours = recorded.begin(), theirs = found.begin(); ours != recorded.end(); ++ours, ++theirs) {
    if ((found.is_object() && ours.key() != theirs.key()) || !same_value(*ours, *theirs)) {
      return false;
    }
  }
  return true;
}

void add_differences(const Json& recorded, const Json& found, const std::string& prefix,
                     std::vector<std::string>& keys) {
  for (const auto& item : found.items()) {
    const auto ours = recorded.find(item.key());
    if (ours != recorded.end() && ours->is_object() && item.key() == "region") {
      add_differences(*ours, item.value(), "region.", keys);
    } else if (ours == recorded.end() || !same_value(*ours, item.value())) {
      keys.push_back(prefix + item.key());
    }
  }
  for (const auto& item : recorded.items()) {
    if (!found.contains(item.key())) keys.push_back(prefix + item.key());
  }
}

Json parse_derived(std::string_view text) { return parse_json(text.empty() ? "{}" : text); }

}  // namespace

std::string derived_from_segmentation(const Segmentation& segmentation) {
  Json object = {{"shape", segmentation.markers[0].raw.shape}};
  for (const Marker& marker : segmentation.markers) {
    if (segmentation.has_thresholds()) object["thresholds"].push_back(level_json(marker.threshold));
  }
  if (segmentation.recipe.distance) object["levels"] = "distance";
  if (segmentation.within) object["within_threshold"] = level_json(segmentation.within->threshold);
  if (segmentation.outside) object["outside_threshold"] = level_json(segmentation.outside->threshold);
  if (segmentation.calibration) object["calibration"] = calibration_json(*segmentation.calibration);
  if (const std::optional<Region>& region = segmentation.region) {
    object["region"] = extent_json(count_pixels(region->mask), region->lines, segmentation);
    object["region"]["kind"] = region->kind;
  }
  if (!segmentation.warnings.empty()) object["warnings"] = say_each(segmentation.warnings);
  return json_text(object);
}

std::string with_puncta(std::string_view derived, const Assessment& assessment) {
  Json object = parse_derived(derived);
  if (!assessment.puncta.empty()) object["puncta"] = assessment.puncta;
  return json_text(object);
}

std::string with_assessment(std::string_view derived, const Assessment& assessment, const Segmentation& segmentation) {
  Json object = parse_derived(with_codes(with_puncta(derived, assessment), segmentation.warnings));
  if (assessment.chance) {
    object["chance"] = assessment.chance->count;
    object["chance_shift"] = assessment.chance->shift;
    if (const auto& first = assessment.chance->by_four_moves) object["chance_by_four_moves"] = *first;
  }
  if (assessment.circle_pairs) object["circle_pairs"] = *assessment.circle_pairs;
  if (!segmentation.recipe.names.empty()) object["names"] = segmentation.recipe.names;
  if (assessment.skeleton && segmentation.region) {
    add_skeleton(object["region"], assessment.skeleton->length_in(segmentation.region->mask));
  }
  for (const RoiCount& roi : assessment.rois) {
    Json row = extent_json(roi.pixels, roi.lines, segmentation);
    if (roi.skeleton) add_skeleton(row, *roi.skeleton);
    row["name"] = roi.name;
    row["count"] = roi.count;
    object["rois"].push_back(std::move(row));
  }
  const std::vector<RoiFigures> figures = roi_figures(json_text(object));
  for (size_t i = 0; i < figures.size(); ++i) object["rois"][i]["densities"] = parse_json(figures[i].densities.json);
  return json_text(object);
}

std::string derived_from_labels(const std::vector<std::string>& labels, const std::vector<Message>& warnings) {
  Json object = Json::object();
  if (!labels.empty()) object["labels"] = labels;
  if (!warnings.empty()) object["warnings"] = say_each(warnings);
  return json_text(object);
}

std::vector<std::string> derived_differences(std::string_view recorded, std::string_view found) {
  std::vector<std::string> keys;
  if (recorded != found) add_differences(parse_derived(recorded), parse_derived(found), "", keys);
  std::erase(keys, "warnings");  // wording may change between releases
  return keys;
}

bool has_distance_levels(std::string_view derived) { return parse_derived(derived).value("levels", "") == "distance"; }

std::string level_units(std::string_view derived) {
  if (has_distance_levels(derived)) {
    return "Levels are squared distances in pixels to the other side of the mask, and negative outside it.";
  }
  const Json thresholds = parse_derived(derived).value("thresholds", Json::array());
  if (thresholds.size() < 2) return "";
  std::string list;
  for (const Json& threshold : thresholds) list += (list.empty() ? "" : ", ") + level_text(json_level(threshold));
  return "Levels, also one that is asked for, and the prominence are whole percentages of the markers' thresholds: " +
         list + '.';
}

std::vector<std::string> derived_warnings(std::string_view derived) {
  return parse_derived(derived).value("warnings", std::vector<std::string>{});
}

std::string with_codes(std::string_view derived, const std::vector<Message>& warnings) {
  Json object = parse_derived(derived);
  for (const Message& warning : warnings) object["warning_codes"].push_back(told_json(warning));
  return json_text(object);
}

std::string with_warning(std::string_view derived, const Message& warning) {
  Json object = parse_derived(with_codes(derived, {warning}));
  object["warnings"].push_back(say(warning));
  return json_text(object);
}

}  // namespace homcert
