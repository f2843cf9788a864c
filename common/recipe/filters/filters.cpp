#include "common/recipe/filters/filters.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "common/recipe/filters/plane.hpp"
#include "common/recipe/pixels.hpp"

namespace homcert {
namespace {

template <class T>
Stack project(const std::vector<size_t>& shape, std::span<const T> samples) {
  const size_t area = shape[1] * shape[2];
  std::vector<T> largest(samples.begin(), samples.begin() + area);
  for (size_t start = area; start < samples.size(); start += area) {
    for (size_t i = 0; i < area; ++i) {
      const T value = samples[start + i];
      largest[i] = value > largest[i] || std::isnan(largest[i]) ? value : largest[i];
    }
  }
  return make_stack({shape[1], shape[2]}, std::move(largest));
}

// Integers are filtered as their distance from the least value of their type.
template <class T>
auto working_value(T value) {
  if constexpr (std::is_integral_v<T>) {
    return static_cast<uint64_t>(value) - static_cast<uint64_t>(std::numeric_limits<T>::min());
  } else {
    return static_cast<double>(value);
  }
}

template <class T, class V>
T stored_value(V value) {
  if constexpr (std::is_integral_v<T>) {
    return static_cast<T>(value + static_cast<uint64_t>(std::numeric_limits<T>::min()));
  } else {
    return static_cast<T>(value);
  }
}

// Copies each slice into a plane of V, lets `filter` change it, and stores it as Result.
template <class Result, class V, class T>
Stack by_slices(const std::vector<size_t>& shape, std::span<const T> samples, auto load, auto filter, auto store) {
  Plane<V> plane{shape[shape.size() - 2], shape.back(), {}};
  const size_t area = plane.height * plane.width;
  plane.values.resize(area);
  std::vector<Result> result(samples.size());
  for (size_t start = 0; start < samples.size(); start += area) {
    for (size_t i = 0; i < area; ++i) plane.values[i] = load(samples[start + i]);
    filter(plane);
    for (size_t i = 0; i < area; ++i) result[start + i] = store(plane.values[i]);
  }
  return make_stack(shape, std::move(result));
}

struct Smoothing {
  size_t median;
  double gaussian;
  size_t top_hat;

  template <class V>
  void operator()(Plane<V>& plane) const {
    if (median != 0) median_filter(plane, median);
    if (gaussian != 0) gaussian_filter(plane, gaussian);
    if (top_hat != 0) top_hat_filter(plane, top_hat);
  }
};

template <class T>
Stack smoothed(const std::vector<size_t>& shape, std::span<const T> samples, const Smoothing& smoothing) {
  using V = decltype(working_value(T{}));
  const auto load = [](T value) { return working_value(value); };
  // A top-hat is a difference, never negative, that a signed type might not hold.
  if constexpr (std::is_integral_v<T>) {
    using Unsigned = std::make_unsigned_t<T>;
    if (smoothing.top_hat != 0) {
      return by_slices<Unsigned, V>(shape, samples, load, smoothing,
                                    [](V value) { return stored_value<Unsigned>(value); });
    }
  }
  return by_slices<T, V>(shape, samples, load, smoothing, [](V value) { return stored_value<T>(value); });
}

// The ball never touches a pixel that is not finite, since the slice's highest value stands in for it.
void subtract_background(Plane<float>& plane, double radius) {
  Plane<float> finite = plane;
  float highest = std::numeric_limits<float>::lowest();
  for (const float value : plane.values) highest = is_finite(value) ? std::max(highest, value) : highest;
  for (float& value : finite.values) value = is_finite(value) ? value : highest;
  const Plane<float> background = rolling_ball_background(std::move(finite), radius);
  for (size_t i = 0; i < plane.values.size(); ++i) {
    if (is_finite(plane.values[i])) plane.values[i] -= background.values[i];
  }
}

// As in ImageJ, 8 and 16 bits stay whole numbers, and all else is floats.
template <class T>
Stack without_background(const std::vector<size_t>& shape, std::span<const T> samples, double radius) {
  const auto filter = [radius](Plane<float>& plane) { subtract_background(plane, radius); };
  if constexpr (sizeof(T) <= 2) {
    using Unsigned = std::make_unsigned_t<T>;
    return by_slices<Unsigned, float>(
        shape, samples, [](T value) { return static_cast<float>(working_value(value)); }, filter,
        [](float value) {
          return static_cast<Unsigned>(std::clamp<float>(value + 0.5F, 0, std::numeric_limits<Unsigned>::max()));
        });
  } else {
    return by_slices<float, float>(
        shape, samples, [](T value) { return static_cast<float>(value); }, filter, std::identity());
  }
}

// Marr and Hildreth's ratio, with which the difference is close to the Laplacian of a Gaussian.
void difference_of_gaussians(Plane<double>& plane, double sigma) {
  Plane<double> wide = plane;
  gaussian_filter(plane, sigma);
  gaussian_filter(wide, 1.6 * sigma);
  for (size_t i = 0; i < plane.values.size(); ++i) {
    if (is_finite(wide.values[i])) plane.values[i] -= wide.values[i];
  }
}

template <class T>
Stack band_passed(const std::vector<size_t>& shape, std::span<const T> samples, double sigma) {
  return by_slices<float, double>(
      shape, samples, [](T value) { return static_cast<double>(value); },
      [sigma](Plane<double>& plane) { difference_of_gaussians(plane, sigma); },
      [](double value) { return static_cast<float>(value); });
}

}  // namespace

Stack project_max(const Stack& stack) {
  if (stack.shape.size() == 2) return stack;
  return std::visit([&](auto samples) { return project(stack.shape, samples); }, stack.samples);
}

Stack apply_filters(Stack stack, const Recipe& recipe, size_t marker) {
  if (const double radius = recipe.rolling_ball.of(marker); radius != 0) {
    stack = std::visit([&](auto samples) { return without_background(stack.shape, samples, radius); }, stack.samples);
  }
  const Smoothing smoothing{static_cast<size_t>(recipe.median.of(marker)), recipe.gaussian.of(marker),
                            static_cast<size_t>(recipe.top_hat.of(marker))};
  if (smoothing.median != 0 || smoothing.gaussian != 0 || smoothing.top_hat != 0) {
    stack = std::visit([&](auto samples) { return smoothed(stack.shape, samples, smoothing); }, stack.samples);
  }
  if (const double sigma = recipe.dog.of(marker); sigma != 0) {
    stack = std::visit([&](auto samples) { return band_passed(stack.shape, samples, sigma); }, stack.samples);
  }
  return stack;
}

}  // namespace homcert
