// The shape that one of ImageJ's .roi files holds.
#include <algorithm>
#include <cmath>
#include <utility>

#include "common/format/errors.hpp"
#include "common/recipe/regions/curves.hpp"
#include "common/recipe/regions/outline.hpp"
#include "common/recipe/regions/roi_file.hpp"

namespace homcert {
namespace {

using namespace imagej_roi;

// ImageJ selects whole pixels with a rectangle or an oval, even when it has finer bounds.
void read_box(const RoiFile& file, Outlines& outlines) {
  Point corner{file.coordinate(offset::left), file.coordinate(offset::top)};
  Point size{file.coordinate(offset::right) - corner.x, file.coordinate(offset::bottom) - corner.y};
  if (file.is_subpixel(223)) {
    corner = file.point(offset::first_point);
    size = file.point(offset::second_point);
  }
  corner = {std::trunc(corner.x), std::trunc(corner.y)};
  size = {std::max(std::ceil(size.x), 1.0), std::max(std::ceil(size.y), 1.0)};
  const Point opposite = checked_point(corner.x + size.x, corner.y + size.y);
  const double diameter = file.coordinate(offset::corner_diameter);
  if (file.type() == Type::oval) {
    const auto whole = [](double value) { return static_cast<int64_t>(value); };
    outlines.ovals.push_back({whole(corner.x), whole(corner.y), whole(size.x), whole(size.y)});
  } else if (diameter > 0) {
    outlines.areas.push_back({rounded_rectangle(corner, opposite, diameter, outlines)});
  } else {
    outlines.areas.push_back({{corner, {opposite.x, corner.y}, opposite, {corner.x, opposite.y}}});
  }
}

Path read_polygon(const RoiFile& file, Outlines& outlines) {
  const Subtype subtype = file.type() == Type::freehand ? file.subtype() : Subtype::plain;
  if (subtype != Subtype::ellipse && subtype != Subtype::rotated_rectangle) {
    return read_vertices(file, true, outlines);
  }
  const auto shape = subtype == Subtype::ellipse ? ellipse : rotated_rectangle;
  Path path = shape(file.point(offset::first_point), file.point(offset::second_point), file.real(offset::parameter));
  outlines.spend_on_points(path.size());
  return path;
}

// Floats: a command (move, line, quadratic, cubic, close), its points, the next command...
Area read_composite(const RoiFile& file, Outlines& outlines) {
  const uint64_t end = offset::coordinates + uint64_t{file.natural(offset::path_size, 4)} * 4;
  file.require_size(end);
  size_t at = offset::coordinates;
  const auto next_point = [&] { return file.point(std::exchange(at, at + 8)); };
  Area area;
  while (at < end) {
    const double command = file.real(std::exchange(at, at + 4));
    outlines.spend_on_points(2);
    if (command == 0) {
      area.push_back({next_point()});
    } else if (area.empty()) {
      throw InputError("the composite ROI has no starting point");
    } else if (command == 1) {
      area.back().push_back(next_point());
    } else if (command == 2) {
      const Point control = next_point();
      add_quadratic(area.back(), control, next_point(), outlines);
    } else if (command == 3) {
      add_cubic(area.back(), {next_point(), next_point(), next_point()}, outlines);
    } else if (command == 4) {
      area.push_back({area.back().front()});
    } else {
      throw InputError("the composite ROI has an unknown kind of segment");
    }
  }
  if (at != end) throw InputError("the composite ROI ends within a segment");
  return area;
}

void read_shape(const RoiFile& file, Outlines& outlines) {
  switch (file.type()) {
    case Type::rectangle:
    case Type::oval:
      return read_box(file, outlines);
    case Type::polygon:
    case Type::freehand:
    case Type::traced:
      return outlines.areas.push_back({read_polygon(file, outlines)});
    case Type::line:
      return outlines.lines.push_back({file.point(offset::first_point), file.point(offset::second_point)});
    case Type::freeline:
    case Type::polyline:
      return outlines.lines.push_back(read_vertices(file, false, outlines));
    default:
      throw InputError("unknown type of ROI: " + std::to_string(static_cast<int>(file.type())));
  }
}

// ImageJ measures a freehand line with each inner vertex at the mean of itself and its neighbours,
// unless the line runs straight along an axis. Empty when that changes nothing.
Path smoothed(const Path& line) {
  const auto varies = [&](double Point::*axis) {
    return std::ranges::any_of(line, [&](const Point& point) { return point.*axis != line[0].*axis; });
  };
  if (line.size() < 3 || !varies(&Point::x) || !varies(&Point::y)) return {};
  Path result = line;
  for (size_t i = 1; i + 1 < line.size(); ++i) {
    result[i] = {(line[i - 1].x + line[i].x + line[i + 1].x) / 3, (line[i - 1].y + line[i].y + line[i + 1].y) / 3};
  }
  return result;
}

}  // namespace

// All x, then all y, from the corner of the bounds; then, if subpixel, the same as absolute floats.
Path imagej_roi::read_vertices(const RoiFile& file, bool closed, Outlines& outlines) {
  uint64_t count = file.natural(offset::count, 2);
  if (count == 0) count = file.natural(offset::long_count, 4);
  const bool subpixel = file.is_subpixel(222);
  file.require_size(offset::coordinates + count * (subpixel ? 12 : 4));
  outlines.spend_on_points(count);
  const auto whole = [&](size_t origin, size_t index) {
    return file.coordinate(origin) + std::max(file.coordinate(offset::coordinates + 2 * index), 0.0);
  };
  const auto fine = [&](size_t index) { return file.real(offset::coordinates + 4 * (count + index)); };
  Path path(count);
  for (size_t i = 0; i < count; ++i) {
    path[i] = subpixel ? checked_point(fine(i), fine(count + i))
                       : Point{whole(offset::left, i), whole(offset::top, count + i)};
  }
  return file.is_spline() ? spline(std::move(path), closed, outlines) : path;
}

void read_roi(std::string_view bytes, Outlines& outlines, const std::string& name_if_none) {
  const RoiFile file(bytes);
  outlines.spend_on_points(16);
  const size_t ovals = outlines.ovals.size(), lines = outlines.lines.size();
  Roi roi{.name = file.name(), .index = outlines.areas.size()};
  if (file.natural(offset::path_size, 4) != 0) {
    outlines.areas.push_back(read_composite(file, outlines));
  } else if (file.type() == Type::point || file.type() == Type::angle || file.subtype() == Subtype::text) {
    ++outlines.marks;
    return;
  } else {
    read_shape(file, outlines);
  }
  if (outlines.ovals.size() > ovals) {
    roi.shape = Roi::Shape::oval;
    roi.index = ovals;
  } else if (outlines.lines.size() > lines) {
    roi.shape = Roi::Shape::line;
    roi.index = lines;
    if (file.type() == Type::freeline && !file.is_spline()) roi.measured = smoothed(outlines.lines.back());
  }
  if (roi.name.empty()) roi.name = name_if_none;
  roi.slice = file.later(offset::slice);
  roi.frame = file.later(offset::frame);
  if (file.later(offset::channel) == 0 && roi.slice == 0 && roi.frame == 0)
    roi.plane = file.natural(offset::position, 4);
  outlines.rois.push_back(std::move(roi));
}

}  // namespace homcert
