#include "common/recipe/densities.hpp"

#include <array>
#include <charconv>
#include <nlohmann/json.hpp>

#include "common/format/json.hpp"

namespace homcert {
namespace {

// Four significant digits, or all that come before the point.
std::string rounded(double value) {
  std::array<char, 32> text{};
  const bool whole = value >= 1000 && value < 1e15;
  const auto format = whole ? std::chars_format::fixed : std::chars_format::general;
  return {text.data(), std::to_chars(text.data(), text.data() + text.size(), value, format, whole ? 0 : 4).ptr};
}

struct Measure {
  const char* key;
  const char* unit_in_key;
  const char* code;
};
constexpr Measure by_length{"length_", "um", "density_by_length"};
constexpr Measure by_area{"area_", "um2", "density_by_area"};
constexpr Measure by_volume{"volume_", "um3", "density_by_volume"};

// `region` is that of `found`, or one of its ROIs, or empty for the whole image.
Densities densities_in(const Json& found, const Json& region, uint64_t count) {
  if (!found.contains("calibration") || found["calibration"].contains("screen_resolution")) {
    return {"{}", {}};
  }
  Json object = Json::object();
  std::vector<Message> lines;
  const auto add = [&](const Measure& measure, double extent) {
    if (!(extent > 0)) return;
    const double density = 100 * static_cast<double>(count) / extent;
    object[std::string(measure.key) + measure.unit_in_key] = extent;
    object[std::string("per_100_") + measure.unit_in_key] = density;
    lines.push_back(coded(measure.code, {{"density", rounded(density)},
                                         {"extent", rounded(extent)},
                                         {"in_region", !region.empty()},
                                         {"by_skeleton", region.contains("length_from")}}));
  };

  add(by_length, region.value("length_um", 0.0));

  double image_pixels = 1;
  for (const Json& side : found.at("shape")) image_pixels *= side.get<double>();
  const Json& size = found["calibration"];
  const double area = region.value("pixels", image_pixels) * size.value("x", 0.0) * size.value("y", 0.0);
  if (found["shape"].size() == 2) {
    add(by_area, area);
  } else {
    add(by_volume, area * size.value("z", 0.0));
  }
  return {json_text(object), lines};
}

std::string line_of_puncta(const Json& puncta, const Json& names) {
  std::string line;
  for (size_t i = 0; i < puncta.size(); ++i) {
    line += (i == 0 ? "Puncta: " : ", ") + json_text(puncta[i]) +
            (i < names.size() ? " of " + names[i].get<std::string>() : " in marker " + std::to_string(i + 1));
  }
  return line;
}

}  // namespace

Densities densities(std::string_view derived, uint64_t count) {
  const Json found = parse_json(derived.empty() ? "{}" : derived);
  return densities_in(found, found.value("region", Json::object()), count);
}

std::vector<RoiFigures> roi_figures(std::string_view derived) {
  const Json found = parse_json(derived.empty() ? "{}" : derived);
  std::vector<RoiFigures> figures;
  for (const Json& roi : found.value("rois", Json::array())) {
    const auto count = roi.at("count").get<uint64_t>();
    figures.push_back({roi.at("name").get<std::string>(), count, densities_in(found, roi, count)});
  }
  return figures;
}

std::vector<std::string> figure_lines(std::string_view derived, uint64_t count) {
  const Json found = parse_json(derived.empty() ? "{}" : derived);
  std::vector<std::string> lines = say_each(densities(derived, count).lines);
  if (found.contains("puncta")) lines.push_back(line_of_puncta(found["puncta"], found.value("names", Json::array())));
  if (found.contains("circle_pairs"))
    lines.push_back("Pairs of puncta that meet as circles: " + json_text(found["circle_pairs"]));
  if (found.contains("chance")) {
    lines.push_back("Chance level: " + json_text(found["chance"]) + ", the count with the last marker moved by " +
                    json_text(found.at("chance_shift")) + " pixels");
  }
  const std::vector<RoiFigures> rois = roi_figures(derived);
  if (rois.size() < 2) return lines;
  for (const RoiFigures& roi : rois) {
    std::string line = "In ROI \"" + roi.name + "\": " + std::to_string(roi.count);
    for (const Message& density : roi.densities.lines) line.append("; ").append(say(density));
    lines.push_back(std::move(line));
  }
  return lines;
}

}  // namespace homcert
