// The lines along the middle of the dendrites, and their length (certificates-spec/recipe.md, "Replayed figures").
#pragma once

#include "common/recipe/segmentation.hpp"

namespace homcert {

struct Length {
  double pixels = 0;
  std::optional<double> micrometres = {};
};

struct Skeleton {
  // A pixel of a line, with the way from the one before it.
  struct Step {
    size_t row, x;
    Length length;
  };
  std::vector<Step> steps;
  bool is_calibrated = false;

  Length length_of(const std::vector<size_t>& some_steps) const;
  Length length_in(const Mask& region) const;
  Mask drawn_in(const Mask& region) const;
};

// Of what `within` selects, before its margin. There is none without that, or if the region has traced lines instead.
std::optional<Skeleton> skeleton_of(const Segmentation& segmentation);

}  // namespace homcert
