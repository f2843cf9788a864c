// A separable Gaussian with whole-number weights. On integers it is exact until one final rounding.
#include <algorithm>
#include <cmath>

#include "common/recipe/filters/plane.hpp"
#include "common/recipe/pixels.hpp"

namespace homcert {
namespace {

using Weights = std::vector<uint32_t>;

// Libraries differ in the last digit of exp(), so it is summed here as a series.
uint32_t weight(double distance, double sigma) {
  const double exponent = distance * distance / (2 * sigma * sigma);
  double growth = 1;
  for (int term = 60; term >= 1; --term) growth = 1 + growth * exponent / term;
  return static_cast<uint32_t>(std::floor(0x1p16 / growth + 0.5));
}

Weights weights_for(double sigma) {
  const auto radius = static_cast<int>(std::floor(4 * sigma + 0.5));
  if (radius == 0) return {1};
  Weights weights;
  for (int offset = -radius; offset <= radius; ++offset) weights.push_back(weight(offset, sigma));
  return weights;
}

// The weighted sum around each pixel: down the columns, then along the rows.
template <class Sum, class V>
std::vector<Sum> weighted_sums(const Plane<V>& plane, const Weights& weights) {
  const size_t radius = weights.size() / 2;
  const size_t width = plane.width;
  std::vector<Sum> sums(plane.values.size());
  std::vector<Sum> line;
  for (size_t y = 0; y < plane.height; ++y) {
    line.assign(width + 2 * radius, 0);
    for (size_t k = 0; k < weights.size(); ++k) {
      const size_t row = std::min(std::max(y + k, radius) - radius, plane.height - 1);
      const V* values = &plane.values[row * width];
      const Sum factor = weights[k];
      for (size_t x = 0; x < width; ++x) line[radius + x] += factor * values[x];
    }
    std::fill_n(line.begin(), radius, line[radius]);
    std::fill_n(line.end() - radius, radius, line[radius + width - 1]);
    for (size_t k = 0; k < weights.size(); ++k) {
      const Sum factor = weights[k];
      for (size_t x = 0; x < width; ++x) sums[y * width + x] += factor * line[x + k];
    }
  }
  return sums;
}

template <class Sum>
void blur_integers(Plane<uint64_t>& plane, const Weights& weights, uint64_t total) {
  const std::vector<Sum> sums = weighted_sums<Sum>(plane, weights);
  for (size_t i = 0; i < sums.size(); ++i) {
    plane.values[i] = static_cast<uint64_t>((sums[i] + total / 2) / total);
  }
}

void blur(Plane<uint64_t>& plane, const Weights& weights) {
  uint64_t total = 0;
  for (const uint32_t factor : weights) total += factor;
  total *= total;
  if (std::ranges::max(plane.values) < UINT64_MAX / total) {
    blur_integers<uint64_t>(plane, weights, total);
  } else {
    blur_integers<__uint128_t>(plane, weights, total);
  }
}

void blur(Plane<double>& plane, const Weights& weights) {
  Plane<double> finite = plane;
  for (double& value : finite.values) value = is_finite(value) ? value : 0;
  const std::vector<double> sums = weighted_sums<double>(finite, weights);
  for (size_t i = 0; i < sums.size(); ++i) finite.values[i] = is_finite(plane.values[i]) ? 1 : 0;
  const std::vector<double> totals = weighted_sums<double>(finite, weights);
  for (size_t i = 0; i < sums.size(); ++i) {
    if (is_finite(plane.values[i])) plane.values[i] = sums[i] / totals[i];
  }
}

}  // namespace

template <class V>
void gaussian_filter(Plane<V>& plane, double sigma) {
  blur(plane, weights_for(sigma));
}

template void gaussian_filter(Plane<uint64_t>&, double);
template void gaussian_filter(Plane<double>&, double);

}  // namespace homcert
