// ImageJ turns each curve into a polygon before it fills it. These make the same polygons, with
// vertices in single precision, and use no function whose result varies between machines.
#pragma once

#include <array>

#include "common/recipe/regions/outline.hpp"

namespace homcert {

// Extends a path from its last point along a Bézier curve with these control points and end.
void add_cubic(Path& path, const std::array<Point, 3>& controls, Outlines& meter);
void add_quadratic(Path& path, Point control, Point end, Outlines& meter);

Path rounded_rectangle(Point corner, Point opposite, double corner_diameter, Outlines& meter);

// Both lie along the axis from `start` to `end`.
Path ellipse(Point start, Point end, double aspect_ratio);
Path rotated_rectangle(Point start, Point end, double width);

// What Edit > Selection > Fit Spline makes of these points.
Path spline(Path nodes, bool closed, Outlines& meter);

}  // namespace homcert
