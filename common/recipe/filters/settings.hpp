#pragma once

#include <cstddef>

namespace homcert {

// The filters of one marker, in the order in which they are applied. Zero leaves one out.
struct Filters {
  double rolling_ball = 0;  // radius, in pixels
  size_t median = 0;        // radius
  double gaussian = 0;      // sigma
  size_t top_hat = 0;       // radius
  double dog = 0;           // the smaller sigma of a difference of Gaussians
};

}  // namespace homcert
