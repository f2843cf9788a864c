// Micro-Manager's NDTiff. Pages come in the order of acquisition, and each says where it belongs, in JSON.
#include <algorithm>
#include <array>
#include <map>
#include <nlohmann/json.hpp>
#include <variant>

#include "common/image/tiff/layout.hpp"

namespace homcert::image {
namespace {

using Coordinate = std::variant<int64_t, std::string>;
using Coordinates = std::map<std::string, Coordinate>;  // by the name of the axis

struct PlacedPage {
  size_t directory;
  Coordinates at;
};

constexpr std::array<std::pair<char, const char*>, 3> image_axes{{{'C', "channel"}, {'Z', "z"}, {'T', "time"}}};

Coordinates page_coordinates(const TiffStructure& file, size_t page) {
  const std::vector<std::string_view> texts = file.texts(page, micro_manager_tag);
  if (texts.empty()) return {};
  const auto json = nlohmann::json::parse(texts[0], nullptr, false);
  Coordinates found;
  const auto take = [&](const std::string& axis, const nlohmann::json& value) {
    if (value.is_number_integer()) found[axis] = value.get<int64_t>();
    if (value.is_string()) found[axis] = value.get<std::string>();
  };
  if (const auto axes = json.find("Axes"); axes != json.end() && axes->is_object()) {
    for (const auto& item : axes->items()) take(item.key(), item.value());
    return found;
  }
  for (const auto& [key, axis] : {std::pair{"ChannelIndex", "channel"}, std::pair{"SliceIndex", "z"},
                                  std::pair{"FrameIndex", "time"}, std::pair{"PositionIndex", "position"}}) {
    if (const auto value = json.find(key); value != json.end() && value->is_number()) take(axis, *value);
  }
  return found;
}

std::string coordinate_text(const Coordinate& value) {
  const auto* number = std::get_if<int64_t>(&value);
  return number != nullptr ? std::to_string(*number) : std::get<std::string>(value);
}

// The place of each coordinate on its axis: numbers by value, and names as they first come.
std::map<Coordinate, size_t> places_along(const std::vector<PlacedPage>& pages, const char* axis) {
  std::map<Coordinate, size_t> places;
  for (const PlacedPage& page : pages) places.emplace(page.at.at(axis), places.size());
  if (std::holds_alternative<int64_t>(places.rbegin()->first)) {
    size_t next = 0;
    for (auto& entry : places) entry.second = next++;
  }
  return places;
}

// Leaves the layout without pages unless there is exactly one for each plane.
void place_pages(const std::vector<PlacedPage>& pages, TiffLayout& layout) {
  std::array<std::map<Coordinate, size_t>, 3> places;
  for (size_t i = 0; i < 3; ++i) {
    places[i] = places_along(pages, image_axes[i].second);
    layout.length(image_axes[i].first) = places[i].size();
  }
  if (layout.planes() != pages.size()) return;
  Pages directories(pages.size(), SIZE_MAX);
  for (const PlacedPage& page : pages) {
    const auto place = [&](size_t i) { return places[i].at(page.at.at(image_axes[i].second)); };
    directories[layout.plane(place(0), place(1), place(2))] = page.directory;
  }
  if (std::ranges::count(directories, SIZE_MAX) > 0) return;
  layout.set_pages(directories);
  layout.channel_names.resize(layout.channels);
  for (const auto& [channel, place] : places[0]) {
    if (const auto* name = std::get_if<std::string>(&channel)) layout.channel_names[place] = *name;
  }
}

TiffLayout position_layout(const TiffStructure& file, const Coordinates& position, const std::vector<PlacedPage>& pages,
                           bool is_only) {
  TiffLayout layout;
  layout.format = "Micro-Manager TIFF";
  layout.index = TiffLayout::Index::measured;
  layout.calibration = tag_calibration(file, pages[0].directory);
  for (const auto& [axis, value] : position) {
    layout.name.append(layout.name.empty() ? "" : ", ").append(axis).append(" ").append(coordinate_text(value));
  }
  place_pages(pages, layout);
  const bool were_slices = is_only && layout.depth == layout.pages.size() && layout.depth == pages.size() &&
                           std::ranges::is_sorted(layout.pages, {}, &PagePlace::directory);
  if (!were_slices) {
    layout.revisions.push_back({Revision::Kind::pixels, coded("revised_micro_manager")});
  }
  if (layout.pages.empty()) {
    layout.axes_refusal = coded("pages_do_not_fill");
    static_cast<PlaneOrder&>(layout) = {.depth = pages.size(), .order = "Z"};
    for (const PlacedPage& page : pages) layout.pages.push_back({0, page.directory});
  }
  return layout;
}

using Positions = std::vector<std::pair<Coordinates, std::vector<PlacedPage>>>;

// A script names its own axes. By these names it takes one field again.
constexpr std::array<const char*, 5> axes_of_parts{"angle", "illumination", "phase", "rotation", "view"};

Acquisition acquisition_of(const Positions& positions, size_t series) {
  const auto field_at = [&](size_t i) {
    Coordinates field = positions[i].first;
    for (const char* axis : axes_of_parts) field.erase(axis);
    return field;
  };
  const Coordinates field = field_at(series);
  Acquisition acquisition{.series = 0};
  for (size_t i = 0; i < positions.size(); ++i) {
    if (field_at(i) != field) continue;
    if (acquisition.series++ == 0) acquisition.first = i;
    const Coordinates& first = positions[acquisition.first].first;
    for (const auto& [axis, value] : positions[i].first) {
      if (!first.contains(axis) || first.at(axis) != value) acquisition.add_kind(axis + 's');
    }
  }
  return acquisition;
}

}  // namespace

bool is_ndtiff(const TiffStructure& file) { return file.file().size() >= 12 && file.unsigned_at(8, 4) == 483729; }

std::optional<TiffSeries> micro_manager_series(const TiffStructure& file, const Pages& pages) {
  // Any other axis, such as position, row or column, parts the series.
  std::map<Coordinates, std::vector<PlacedPage>> by_position;
  for (const size_t page : pages) {
    Coordinates position = page_coordinates(file, page);
    if (position.empty()) return {};
    PlacedPage placed{page, {}};
    for (const auto& [letter, axis] : image_axes) {
      placed.at[axis] = position[axis];
      position.erase(axis);
    }
    by_position[position].push_back(std::move(placed));
  }
  const std::vector<PlacedPage>& first = by_position.begin()->second;
  const auto same_place = [&](const PlacedPage& page) { return page.at == first[0].at; };
  if (by_position.size() == 1 && std::ranges::all_of(first, same_place)) return {};

  Positions positions(by_position.begin(), by_position.end());
  return TiffSeries{by_position.size(), [&file, positions = std::move(positions)](size_t series) {
                      const auto& [position, placed] = positions[series];
                      TiffLayout layout = position_layout(file, position, placed, positions.size() == 1);
                      layout.acquisition = acquisition_of(positions, series);
                      return layout;
                    }};
}

}  // namespace homcert::image
