// Filters on one slice. Beyond its edge, a slice repeats its nearest pixel. A pixel that is not
// finite keeps its value and is left out of its neighbours' windows.
#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

namespace homcert {

// V is double, or uint64_t for integers, counted from the least value of their type.
template <class V>
struct Plane {
  size_t height;
  size_t width;
  std::vector<V> values;
};

// Windows are squares of side 2 radius + 1. A pixel costs time in proportion to the radius for the
// median, to sigma for the Gaussian, and constant time for the top-hat.
template <class V>
void median_filter(Plane<V>& plane, size_t radius);
template <class V>
void gaussian_filter(Plane<V>& plane, double sigma);
template <class V>
void top_hat_filter(Plane<V>& plane, size_t radius);

// What ImageJ's Subtract Background takes away, with its default smoothing. Every value must be finite.
Plane<float> rolling_ball_background(Plane<float> plane, double radius);

}  // namespace homcert
