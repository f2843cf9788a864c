#include "common/recipe/filters/filters.hpp"

#include <algorithm>
#include <cmath>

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

template <class Result, class T>
Stack filter_slices(const std::vector<size_t>& shape, std::span<const T> samples, const Recipe& recipe) {
  Plane<decltype(working_value(T{}))> plane{shape[shape.size() - 2], shape.back(), {}};
  const size_t area = plane.height * plane.width;
  plane.values.resize(area);
  std::vector<Result> result(samples.size());
  for (size_t start = 0; start < samples.size(); start += area) {
    for (size_t i = 0; i < area; ++i) plane.values[i] = working_value(samples[start + i]);
    if (recipe.median != 0) median_filter(plane, recipe.median);
    if (recipe.gaussian != 0) gaussian_filter(plane, recipe.gaussian);
    if (recipe.top_hat != 0) top_hat_filter(plane, recipe.top_hat);
    for (size_t i = 0; i < area; ++i) result[start + i] = stored_value<Result>(plane.values[i]);
  }
  return make_stack(shape, std::move(result));
}

}  // namespace

Stack project_max(const Stack& stack) {
  if (stack.shape.size() == 2) return stack;
  return std::visit([&](auto samples) { return project(stack.shape, samples); }, stack.samples);
}

Stack apply_filters(const Stack& stack, const Recipe& recipe) {
  if (recipe.median == 0 && recipe.gaussian == 0 && recipe.top_hat == 0) return stack;
  return std::visit(
      [&]<class T>(std::span<const T> samples) {
        // A top-hat is a difference, never negative, that a signed type might not hold.
        if constexpr (std::is_integral_v<T>) {
          if (recipe.top_hat != 0) {
            return filter_slices<std::make_unsigned_t<T>>(stack.shape, samples, recipe);
          }
        }
        return filter_slices<T>(stack.shape, samples, recipe);
      },
      stack.samples);
}

}  // namespace homcert
