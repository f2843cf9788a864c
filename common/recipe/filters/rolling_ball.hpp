#pragma once

#include <cstddef>
#include <functional>

namespace homcert {

// A slice that is only ever seen a row at a time, from several threads at once.
struct BallRows {
  size_t height;
  size_t width;
  std::function<void(size_t y, float* values)> read;  // every value must be finite
  std::function<void(size_t y, const float* background)> subtract;
};

// Finds what ImageJ's Subtract Background takes away, with its default smoothing.
void roll_ball_under(const BallRows& slice, double radius, size_t threads);

// Some rows get the background that they have in the whole slice if they are given with this many more on each side,
// from a row that is a multiple of `widest_block` and below `exact_rows`. Past that, a float rounds a row's number.
size_t ball_halo(double radius);
constexpr size_t widest_block = 8, exact_rows = 1 << 22;

}  // namespace homcert
