#include "solver/lab/view/drawing.hpp"

#include <nlohmann/json.hpp>

#include "solver/lab/view/refusal.hpp"

namespace homcert::view {
namespace {

constexpr size_t most_shapes = 1000, most_points = 20'000;

// Two numbers, or three.
std::vector<double> parse_coordinates(const Json& point) {
  const auto is_coordinate = [](const Json& value) {
    return value.is_number() && std::abs(value.get<double>()) < farthest_coordinate;
  };
  if (!point.is_array() || point.size() < 2 || point.size() > 3 || !std::ranges::all_of(point, is_coordinate)) {
    throw Refusal("a point must be two or three coordinates in the image");
  }
  return point.get<std::vector<double>>();
}

Shape parse_shape(const Json& shape) {
  Shape parsed{member(shape, "kind") == "line"};
  for (const Json& point : as_array(member(shape, "points"), "points")) {
    const std::vector<double> at = parse_coordinates(point);
    parsed.points.push_back({std::round(at[0]), std::round(at[1])});
  }
  if (parsed.points.size() < (parsed.is_line ? 2 : 3)) throw Refusal("a line needs two points, and an outline three");
  return parsed;
}

}  // namespace

Drawing parse_drawing(const Json& drawing) {
  Drawing parsed{.edited = as_natural(member(drawing, "edited"), "edited")};
  size_t points = 0;
  for (const Json& shape : as_array(member(drawing, "shapes"), "shapes")) {
    points += parsed.shapes.emplace_back(parse_shape(shape)).points.size();
  }
  for (const Json& mark : as_array(member(drawing, "marks"), "marks")) {
    const std::vector<double> at = parse_coordinates(mark);
    parsed.marks.push_back({at[0], at[1], at.size() == 3 ? std::optional(at[2]) : std::nullopt});
  }
  if (parsed.shapes.size() > most_shapes || points > most_points || parsed.marks.size() > most_points) {
    throw Refusal("an image may have 1,000 shapes with 20,000 points in all, and 20,000 marks");
  }
  return parsed;
}

Json drawing_json(const Drawing& drawing) {
  Json shapes = Json::array();
  for (const Shape& shape : drawing.shapes) {
    Json points = Json::array();
    for (const Point& point : shape.points) points.push_back({point.x, point.y});
    shapes.push_back({{"kind", shape.is_line ? "line" : "outline"}, {"points", std::move(points)}});
  }
  return {{"shapes", std::move(shapes)}, {"marks", tune::places_json(drawing.marks)}, {"edited", drawing.edited}};
}

FileContent marks_content(const std::vector<tune::Place>& marks) {
  const bool has_slices = std::ranges::any_of(marks, [](const tune::Place& mark) { return mark.z.has_value(); });
  std::string table = has_slices ? "x,y,z\n" : "x,y\n";
  for (const tune::Place& mark : marks) {
    table.append(level_text(mark.x)).append(",").append(level_text(mark.y));
    table.append(has_slices ? "," : "").append(mark.z ? level_text(*mark.z) : "").append("\n");
  }
  return {".marks.csv", table};
}

}  // namespace homcert::view
