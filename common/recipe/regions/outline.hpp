// Shapes that people draw on an image, and the pixels that they select.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "common/format/mask.hpp"

namespace homcert {

struct Point {
  double x = 0;
  double y = 0;
  bool operator==(const Point&) const = default;
};
using Path = std::vector<Point>;

// Closed paths, filled by the even-odd rule. Pixel (x, y) has its centre at (x + 1/2, y + 1/2).
using Area = std::vector<Path>;

// The ellipse that fits in this box of pixels.
struct Oval {
  int64_t left = 0, top = 0, width = 0, height = 0;
};

// One of ImageJ's ROIs, which is one shape.
struct Roi {
  enum class Shape { area, oval, line };
  std::string name;  // untrusted text; may be empty
  Shape shape = Shape::area;
  size_t index = 0;  // among the shapes of its kind
  Path measured;     // for a freehand line, the smoother one whose length ImageJ gives
  // Where it was drawn, from 1, or 0 for everywhere: a slice and a frame, or else a plane of the whole stack.
  uint32_t slice = 0, frame = 0, plane = 0;
};

struct Outlines {
  std::vector<Area> areas;
  std::vector<Oval> ovals;
  std::vector<Path> lines;  // here pixel (x, y) has its centre at (x, y)
  size_t marks = 0;         // points and angles, which have no area
  std::vector<Roi> rois;    // empty for a tracing

  // Adds a ROI of `from`, with its shape.
  void copy_roi(const Outlines& from, Roi roi);
  std::vector<Path> measured_lines() const;

  // Meters reading and painting, so that a small file cannot demand much of either.
  static constexpr uint64_t most_work = 1ULL << 31;
  uint64_t work = 0;
  void spend(uint64_t units);
  void spend_on_points(uint64_t count) { spend(count * 256); }
};

// Keeps the exact arithmetic on lines within 128 bits. Throws InputError for a point past it.
constexpr double farthest_coordinate = 1 << 20;
Point checked_point(double x, double y);

// Each adds the shapes of a file. They throw InputError or LimitError, without the file's name.
void read_roi(std::string_view bytes, Outlines& outlines, const std::string& name_if_none = "");
void read_roi_set(std::string_view bytes, Outlines& outlines);
void read_tracing(std::string_view text, Outlines& outlines);

// A rectangle of pixels.
struct Box {
  size_t top, left, height, width;
};

// The union of the shapes, with each line `line_width` pixels wide: in a whole image, or in this part of one.
Mask paint(Outlines& outlines, size_t height, size_t width, double line_width);
Mask paint(Outlines& outlines, const Box& box, double line_width);

// A part of the image that holds all that they select. It is not empty, and starts at a word of a mask.
Box box_around(const Outlines& outlines, size_t height, size_t width, double line_width);

// The length of the lines within an image, each of whose pixels measures `pixel`.
double traced_length(const std::vector<Path>& lines, size_t height, size_t width, Point pixel);

}  // namespace homcert
