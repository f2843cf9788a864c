#include "solver/lab/report/verdict_lists.hpp"

#include <nlohmann/json.hpp>

#include "common/format/json.hpp"

namespace homcert::report {
namespace {

Object read_object(const Json& node) {
  Object object{.size = node.at("size").get<uint64_t>(), .counted = node.at("counted").get<bool>()};
  const Json& centroid = node.at("centroid");
  for (size_t axis = 0; axis < centroid.size(); ++axis) {
    object.centroid.at(axis) = centroid.at(axis).get<double>();
    object.min.at(axis) = node.at("min").at(axis).get<uint64_t>();
    object.max.at(axis) = node.at("max").at(axis).get<uint64_t>();
  }
  return object;
}

PixelPlace read_pixel_place(const Json& node) {
  PixelPlace place{};
  for (size_t axis = 0; axis < node.size(); ++axis) place.at(axis) = node.at(axis).get<uint32_t>();
  return place;
}

ListedBar read_bar(const Json& birth, const Json& death) {
  return {json_level(birth), death.is_null() ? std::nullopt : std::optional(json_level(death))};
}

}  // namespace

ParsedVerdict parse_verdict(std::string_view text) {
  using Event = Json::parse_event_t;
  ParsedVerdict parsed;
  std::string key;
  size_t lists = 0, items = 0;  // that have begun under this key, and in the last of those
  // Returns whether the tree keeps what has just been read. The checker lists the bars before their pixels.
  const auto take = [&](int depth, Event event, const Json& item) {
    if (depth == 1 && event == Event::key) key = item, lists = 0;
    if (depth == 2 && event == Event::array_start) ++lists, items = 0;
    if (key == "objects" && depth == 2 && event == Event::object_end) {
      if (!item.contains("peak")) parsed.objects.push_back(read_object(item));
      if (item.contains("peak")) {
        parsed.peaks.emplace_back(read_bar(item.at("birth"), item.at("death"))).born =
            read_pixel_place(item.at("peak"));
      }
      return false;
    }
    if (key == "bars" && depth == 2 && event == Event::array_start) parsed.bars.emplace_back();
    if (depth != 3 || event != Event::array_end || (key != "bars" && key != "bar_pixels")) return true;
    if (key == "bars") {
      parsed.bars.back().push_back(read_bar(item.at(0), item.at(1)));
    } else {
      ListedBar& bar = parsed.bars.at(lists - 1).at(items++);
      bar.born = read_pixel_place(item.at(0));
      bar.dies = read_pixel_place(item.at(1));
    }
    return false;
  };
  parsed.node = Json::parse(text, take);
  for (const char* list : {"objects", "bars", "bar_pixels"}) parsed.node.erase(list);
  return parsed;
}

}  // namespace homcert::report
