#include "common/recipe/regions/curves.hpp"

#include <algorithm>
#include <cmath>
#include <numbers>

namespace homcert {
namespace {

constexpr double flatness = 0.01;
constexpr int deepest_split = 10;

Point operator+(Point a, Point b) { return {a.x + b.x, a.y + b.y}; }
Point operator-(Point a, Point b) { return {a.x - b.x, a.y - b.y}; }
Point operator*(double factor, Point a) { return {factor * a.x, factor * a.y}; }
double dot(Point a, Point b) { return a.x * b.x + a.y * b.y; }
double norm(Point a) { return std::sqrt(dot(a, a)); }
Point perpendicular(Point a) { return {-a.y, a.x}; }

double single(double value) { return static_cast<float>(value); }
Point vertex(Point point) {
  checked_point(point.x, point.y);
  return {single(point.x), single(point.y)};
}

double squared_distance(Point point, Point from, Point to) {
  const Point chord = to - from;
  const double along = dot(point - from, chord);
  const double share = along <= 0 ? 0 : std::min(along / dot(chord, chord), 1.0);
  const Point gap = point - from - share * chord;
  return dot(gap, gap);
}

// Halves the curve until its control points are close to its chord.
template <size_t points>
void flatten(Path& path, std::array<Point, points> curve, int depth, Outlines& meter) {
  const auto near_chord = [&](Point point) {
    return squared_distance(point, curve.front(), curve.back()) < flatness * flatness;
  };
  if (depth == deepest_split || std::ranges::all_of(curve, near_chord)) {
    meter.spend_on_points(1);
    path.push_back(vertex(curve.back()));
    return;
  }
  // De Casteljau's triangle leaves the second half in `curve`.
  std::array<Point, points> first_half;
  for (size_t round = 0; round < points; ++round) {
    first_half[round] = curve[0];
    for (size_t i = 0; i + round + 1 < points; ++i) curve[i] = 0.5 * (curve[i] + curve[i + 1]);
  }
  flatten(path, first_half, depth + 1, meter);
  flatten(path, curve, depth + 1, meter);
}

// For an angle from -π to π.
Point cosine_and_sine(double angle) {
  Point sum;
  for (int term = 40; term >= 1; --term) sum = Point{1, 0} + angle / term * perpendicular(sum);
  return sum;
}

// A natural cubic spline through points at ascending times.
class Spline {
 public:
  Spline(std::vector<double> times, Path points)
      : times_(std::move(times)), points_(std::move(points)), bends_(points_.size()) {
    // The second derivatives solve a tridiagonal system.
    std::vector<double> carry(points_.size());
    for (size_t i = 1; i + 1 < points_.size(); ++i) {
      const double before = times_[i] - times_[i - 1];
      const double after = times_[i + 1] - times_[i];
      const Point turn = 1 / after * (points_[i + 1] - points_[i]) - 1 / before * (points_[i] - points_[i - 1]);
      const double pivot = 2 * (before + after) - before * carry[i - 1];
      carry[i] = after / pivot;
      bends_[i] = 1 / pivot * (6 * turn - before * bends_[i - 1]);
    }
    for (size_t i = points_.size() - 2; i > 0; --i) bends_[i] = bends_[i] - carry[i] * bends_[i + 1];
  }

  Point at(double time) const {
    const size_t next = std::upper_bound(times_.begin() + 1, times_.end() - 1, time) - times_.begin();
    const double span = times_[next] - times_[next - 1];
    const double a = (times_[next] - time) / span;
    const double b = 1 - a;
    const Point bend = (a * a * a - a) * bends_[next - 1] + (b * b * b - b) * bends_[next];
    return a * points_[next - 1] + b * points_[next] + span * span / 6 * bend;
  }

 private:
  std::vector<double> times_;
  Path points_;
  Path bends_;
};

// Repeats a few nodes of a loop before its start and after its end, to make the seam smooth.
Spline looped_spline(const std::vector<double>& times, const Path& nodes) {
  const size_t period = nodes.size() - 1;
  const size_t extra = std::min<size_t>(7, period);
  std::vector<double> longer_times;
  Path longer_nodes;
  for (size_t i = period - extra; i <= 2 * period + extra; ++i) {
    const size_t lap = i / period;
    longer_times.push_back(times[i % period] + (static_cast<double>(lap) - 1) * times.back());
    longer_nodes.push_back(nodes[i % period]);
  }
  return {longer_times, longer_nodes};
}

}  // namespace

void add_cubic(Path& path, const std::array<Point, 3>& controls, Outlines& meter) {
  flatten<4>(path, {path.back(), controls[0], controls[1], controls[2]}, 0, meter);
}

void add_quadratic(Path& path, Point control, Point end, Outlines& meter) {
  flatten<3>(path, {path.back(), control, end}, 0, meter);
}

Path rounded_rectangle(Point corner, Point opposite, double corner_diameter, Outlines& meter) {
  // A quarter circle's control points lie this share of the radius short of the corner.
  constexpr double handle = 1 - 4 * (std::numbers::sqrt2 - 1) / 3;
  const Point right{std::min(corner_diameter, opposite.x - corner.x) / 2, 0};
  const Point down{0, std::min(corner_diameter, opposite.y - corner.y) / 2};
  Path path;
  const auto round_off = [&](Point tip, Point in, Point out) {
    path.push_back(vertex(tip + in));
    add_cubic(path, {vertex(tip + handle * in), vertex(tip + handle * out), vertex(tip + out)}, meter);
  };
  round_off(corner, down, right);
  round_off({opposite.x, corner.y}, -1 * right, down);
  round_off(opposite, -1 * down, -1 * right);
  round_off({corner.x, opposite.y}, right, -1 * down);
  return path;
}

Path ellipse(Point start, Point end, double aspect_ratio) {
  const Point major = 0.5 * (end - start);
  const Point minor = std::clamp(aspect_ratio, 0.0, 1.0) * perpendicular(major);
  Path path;
  for (int step = -36; step < 36; ++step) {
    const Point turn = cosine_and_sine(std::numbers::pi * step / 36);
    path.push_back(vertex(0.5 * (start + end) + turn.x * major + turn.y * minor));
  }
  return path;
}

Path rotated_rectangle(Point start, Point end, double width) {
  if (start == end) return {};
  const Point side = width / 2 / norm(end - start) * perpendicular(end - start);
  return {vertex(start + side), vertex(end + side), vertex(end - side), vertex(start - side)};
}

Path spline(Path nodes, bool closed, Outlines& meter) {
  if (nodes.size() < 2) return nodes;
  if (closed) nodes.push_back(nodes.front());
  std::vector<double> times{0};
  double length = 0;
  for (size_t i = 1; i < nodes.size(); ++i) {
    const double distance = norm(nodes[i] - nodes[i - 1]);
    length += distance;
    times.push_back(times.back() + std::max(std::sqrt(distance), 0.001));
  }
  const uint64_t count = std::max<uint64_t>(100, static_cast<uint64_t>(length / 2));
  meter.spend_on_points(count);
  const Spline curve = closed ? looped_spline(times, nodes) : Spline(times, nodes);
  const double interval = times.back() / static_cast<double>(count - 1);
  Path path;
  for (uint64_t i = 0; i < count; ++i) {
    path.push_back(vertex(curve.at(static_cast<double>(i) * interval)));
  }
  return path;
}

}  // namespace homcert
