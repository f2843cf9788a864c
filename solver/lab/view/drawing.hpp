// What someone drew and marked on one image, and the files that hold it.
#pragma once

#include <string>
#include <vector>

#include "common/format/json.hpp"
#include "common/recipe/regions/outline.hpp"
#include "solver/lab/tune/marks.hpp"

namespace homcert::view {

struct Shape {
  bool is_line = false;  // then it runs through the centres of pixels; an outline runs through their corners
  Path points;
};

struct Drawing {
  std::vector<Shape> shapes;
  std::vector<tune::Place> marks;
  uint64_t edited = 0;  // by the browser's clock, so that a late request cannot undo a newer one
};

// Throws a Refusal.
Drawing parse_drawing(const Json& drawing);
Json drawing_json(const Drawing& drawing);

struct FileContent {
  std::string ending;  // of its name, such as ".roi"
  std::string bytes;
};

// An ImageJ ROI, or a RoiSet.zip of several. The same shapes give the same bytes.
FileContent region_content(const std::vector<Shape>& shapes);

// As `homcert tune --points` reads it.
FileContent marks_content(const std::vector<tune::Place>& marks);

}  // namespace homcert::view
