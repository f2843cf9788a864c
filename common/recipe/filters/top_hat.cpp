// A slice minus its opening, which is the background: what is left when all that is too narrow to
// hold the window has gone. The running minima and maxima are van Herk's.
#include <algorithm>
#include <functional>

#include "common/recipe/filters/plane.hpp"
#include "common/recipe/pixels.hpp"

namespace homcert {
namespace {

// Replaces each value by the best one within `radius` along its row, and transposes the plane.
// With the row cut into blocks as long as the window, each window is the tail of one block and
// the head of the next.
template <class V, class Better>
void best_in_rows(Plane<V>& plane, size_t radius, Better better) {
  const size_t width = plane.width;
  radius = std::min(radius, width - 1);
  const size_t window = 2 * radius + 1;
  std::vector<V> transposed(plane.values.size());
  std::vector<V> heads(width + 2 * radius);
  std::vector<V> tails;
  for (size_t y = 0; y < plane.height; ++y) {
    for (size_t i = 0; i < heads.size(); ++i) {
      heads[i] = plane.values[y * width + std::min(std::max(i, radius) - radius, width - 1)];
    }
    tails = heads;
    for (size_t start = 0; start < heads.size(); start += window) {
      const size_t last = std::min(start + window, heads.size()) - 1;
      for (size_t i = start; i < last; ++i) heads[i + 1] = std::min(heads[i], heads[i + 1], better);
      for (size_t i = last; i > start; --i) tails[i - 1] = std::min(tails[i], tails[i - 1], better);
    }
    for (size_t x = 0; x < width; ++x) {
      transposed[x * plane.height + y] = std::min(tails[x], heads[x + window - 1], better);
    }
  }
  plane = {width, plane.height, std::move(transposed)};
}

// `worst` stands in for the pixels that are not finite in `original`.
template <class V, class Better>
void best_in_squares(Plane<V>& plane, const Plane<V>& original, size_t radius, V worst, Better better) {
  for (size_t i = 0; i < plane.values.size(); ++i) {
    if (!is_finite(original.values[i])) plane.values[i] = worst;
  }
  best_in_rows(plane, radius, better);
  best_in_rows(plane, radius, better);
}

}  // namespace

template <class V>
void top_hat_filter(Plane<V>& plane, size_t radius) {
  Plane<V> opening = plane;
  best_in_squares(opening, plane, radius, std::numeric_limits<V>::max(), std::less<V>());
  best_in_squares(opening, plane, radius, std::numeric_limits<V>::lowest(), std::greater<V>());
  for (size_t i = 0; i < plane.values.size(); ++i) {
    if (is_finite(plane.values[i])) plane.values[i] -= opening.values[i];
  }
}

template void top_hat_filter(Plane<uint64_t>&, size_t);
template void top_hat_filter(Plane<double>&, size_t);

}  // namespace homcert
