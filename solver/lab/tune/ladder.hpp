// The thresholds worth trying for one filtered marker: from its background to a little past a typical
// marked punctum. Positions on the ladder mean the same for any filter and any type of pixel.
#pragma once

#include <cstddef>
#include <vector>

#include "common/recipe/segmentation.hpp"
#include "solver/lab/tune/marks.hpp"

namespace homcert::tune {

class Ladder {
 public:
  // Takes in one image's marker.
  void add(const Segmentation& filtered, size_t marker, const std::vector<Place>& marks, double tolerance);
  void finish();

  // `height` is from 0 to 1. The threshold is a round number, as the recipe will hold it.
  Level at(double height) const;
  Level background() const { return background_; }

 private:
  std::vector<Level> everywhere_, peaks_;
  Level background_ = 0, contrast_ = 0;
  bool whole_ = true;
  bool dark_ = false;
};

}  // namespace homcert::tune
