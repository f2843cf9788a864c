#include "common/recipe/derived.hpp"

#include <array>
#include <charconv>
#include <nlohmann/json.hpp>

#include "common/recipe/densities.hpp"
#include "common/recipe/foreground.hpp"
#include "common/recipe/json_levels.hpp"

namespace homcert {
namespace {

Json calibration_json(const Calibration& calibration) {
  Json object = {{"x", level_json(calibration.x)}, {"y", level_json(calibration.y)}};
  if (calibration.z) object["z"] = level_json(*calibration.z);
  if (calibration.screen_resolution) object["screen_resolution"] = true;
  return object;
}

Json region_json(const Region& region, const std::optional<Calibration>& calibration) {
  Json object = {{"kind", region.kind}, {"pixels", count_pixels(region.mask)}};
  if (region.lines.empty()) return object;
  const auto length = [&](Point pixel) {
    return level_json(traced_length(region.lines, region.mask.height(), region.mask.width(), pixel));
  };
  object["length_pixels"] = length({1, 1});
  if (calibration && !calibration->screen_resolution) {
    object["length_um"] = length({calibration->x, calibration->y});
  }
  return object;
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

// Four significant digits, or all that come before the point.
std::string rounded(double value) {
  std::array<char, 32> text{};
  const bool whole = value >= 1000 && value < 1e15;
  const auto format = whole ? std::chars_format::fixed : std::chars_format::general;
  return {text.data(), std::to_chars(text.begin(), text.end(), value, format, whole ? 0 : 4).ptr};
}

struct Measure {
  const char* key;
  const char* unit_in_key;
  const char* unit;
};
constexpr Measure by_length{"length_", "um", "µm"};
constexpr Measure by_area{"area_", "um2", "µm²"};
constexpr Measure by_volume{"volume_", "um3", "µm³"};

}  // namespace

std::string derived_from_segmentation(const Segmentation& segmentation) {
  Json object = {{"shape", segmentation.markers[0].raw.shape}};
  for (const Marker& marker : segmentation.markers) {
    object["thresholds"].push_back(level_json(marker.threshold));
  }
  if (segmentation.calibration) object["calibration"] = calibration_json(*segmentation.calibration);
  if (segmentation.region) object["region"] = region_json(*segmentation.region, segmentation.calibration);
  if (!segmentation.warnings.empty()) object["warnings"] = segmentation.warnings;
  return json_text(object);
}

std::string derived_from_labels(const std::vector<std::string>& labels) {
  Json object = Json::object();
  if (!labels.empty()) object["labels"] = labels;
  return json_text(object);
}

std::vector<std::string> derived_differences(std::string_view recorded, std::string_view found) {
  std::vector<std::string> keys;
  if (recorded != found) add_differences(parse_derived(recorded), parse_derived(found), "", keys);
  std::erase(keys, "warnings");  // wording may change between releases
  return keys;
}

std::vector<std::string> derived_warnings(std::string_view derived) {
  return parse_derived(derived).value("warnings", std::vector<std::string>{});
}

std::string with_warning(std::string_view derived, const std::string& warning) {
  Json object = parse_derived(derived);
  object["warnings"].push_back(warning);
  return json_text(object);
}

Densities densities(std::string_view derived, uint64_t count) {
  const Json found = parse_derived(derived);
  if (!found.contains("calibration") || found["calibration"].contains("screen_resolution")) {
    return {"{}", {}};
  }
  Json object = Json::object();
  std::vector<std::string> lines;
  const auto add = [&](const Measure& measure, double extent, const std::string& of) {
    if (!(extent > 0)) return;
    const double density = 100 * static_cast<double>(count) / extent;
    object[std::string(measure.key) + measure.unit_in_key] = extent;
    object[std::string("per_100_") + measure.unit_in_key] = density;
    lines.push_back(rounded(density) + " per 100 " + measure.unit + " of " + of + " (" + rounded(extent) + ' ' +
                    measure.unit + ')');
  };

  const Json region = found.value("region", Json::object());
  add(by_length, region.value("length_um", 0.0), "traced dendrite");

  double image_pixels = 1;
  for (const Json& side : found.at("shape")) image_pixels *= side.get<double>();
  const Json& size = found["calibration"];
  const double area = region.value("pixels", image_pixels) * size.value("x", 0.0) * size.value("y", 0.0);
  const std::string of = region.empty() ? "the whole image" : "the region";
  if (found["shape"].size() == 2) {
    add(by_area, area, of);
  } else {
    add(by_volume, area * size.value("z", 0.0), of);
  }
  return {json_text(object), lines};
}

}  // namespace homcert
