#include "common/recipe/filters/filters.hpp"

#include <algorithm>
#include <cmath>
#include <functional>

#include "common/recipe/filters/bands.hpp"
#include "common/recipe/filters/plane.hpp"
#include "common/recipe/filters/rolling_ball.hpp"
#include "common/recipe/filters/vectors.hpp"
#include "common/recipe/keys.hpp"
#include "common/recipe/pixels.hpp"

namespace homcert {
namespace {

// A stack's samples as the filters see them. Integers are read as unsigned, and flipping the top bit of a signed
// one gives its distance from the least value of its type.
template <class U>
struct Slices {
  const U* samples;
  bool is_signed;
  size_t depth, height, width;

  U flip() const { return is_signed ? static_cast<U>(U{1} << (8 * sizeof(U) - 1)) : 0; }
};

template <class T>
auto slices_of(const std::vector<size_t>& shape, std::span<const T> samples) {
  const size_t height = shape[shape.size() - 2], width = shape.back(), slices = samples.size() / (height * width);
  if constexpr (std::is_integral_v<T>) {
    using U = std::make_unsigned_t<T>;
    return Slices<U>{reinterpret_cast<const U*>(samples.data()), std::is_signed_v<T>, slices, height, width};
  } else {
    return Slices<T>{samples.data(), false, slices, height, width};
  }
}

// Room for samples. It is not cleared, so that each page is first touched by the thread that fills it.
template <class T>
std::pair<Stack, T*> uncleared_stack(const std::vector<size_t>& shape, size_t count) {
  const std::shared_ptr<void> owner(::operator new(count * sizeof(T)), [](void* block) { ::operator delete(block); });
  T* samples = static_cast<T*>(owner.get());
  return {{shape, std::span<const T>(samples, count), owner}, samples};
}

// Calls work(offset of a slice, threads for it). Whole slices are the better share, if there are enough.
void for_each_slice(size_t slices, size_t area, size_t threads, const std::function<void(size_t, size_t)>& work) {
  const bool side_by_side = slices >= 4 * threads && slices * area >= size_t{1} << 17;
  run_tasks(slices, side_by_side ? threads : 1, [&](size_t z) { work(z * area, side_by_side ? 1 : threads); });
}

// Samples first ... last - 1 of a stack, which are whole rows. Those from `begin` to `end` are wanted.
struct Band {
  size_t first, begin, end, last;
};

// A band is filtered as if it were a slice, together with the `reach` rows on each side that bear on it.
void for_each_filtered_band(size_t slices, size_t height, size_t width, size_t reach, size_t threads,
                            const std::function<void(Band)>& work) {
  for_each_slice(slices, height * width, threads, [&](size_t start, size_t share) {
    for_each_band(height, width, 2 * reach, share, [&](size_t top, size_t bottom) {
      work({start + (std::max(top, reach) - reach) * width, start + top * width, start + bottom * width,
            start + std::min(bottom + reach, height) * width});
    });
  });
}

struct Smoothing {
  size_t median;
  double gaussian;
  size_t top_hat;

  size_t reach() const { return median + gaussian_radius(gaussian) + 2 * top_hat; }

  template <class V>
  void operator()(Plane<V>& plane) const {
    if (median != 0) median_filter(plane, median);
    if (gaussian != 0) gaussian_filter(plane, gaussian);
    if (top_hat != 0) top_hat_filter(plane, top_hat);
  }
};

template <class U>
Stack smoothed(const std::vector<size_t>& shape, const Slices<U>& source, const Smoothing& smoothing, size_t threads) {
  using V = std::conditional_t<std::is_integral_v<U>, U, double>;
  const size_t count = source.depth * source.height * source.width;
  auto made = uncleared_stack<U>(shape, count);
  // A top-hat is a difference, never negative, that a signed type might not hold.
  const bool stays_signed = source.is_signed && smoothing.top_hat == 0;
  const auto flip_signs = [&](Plane<V>& plane) {
    if constexpr (std::is_integral_v<U>) {
      const U flip = source.flip();
      for (U& value : plane.values) value ^= flip;
    }
  };
  for_each_filtered_band(source.depth, source.height, source.width, smoothing.reach(), threads, [&](Band band) {
    Plane<V> plane{(band.last - band.first) / source.width,
                   source.width,
                   {source.samples + band.first, source.samples + band.last}};
    if (source.is_signed) flip_signs(plane);
    smoothing(plane);
    if (stays_signed) flip_signs(plane);
    const V* wanted = &plane.values[band.begin - band.first];
    std::transform(wanted, wanted + (band.end - band.begin), made.second + band.begin,
                   [](V value) { return static_cast<U>(value); });
  });
  if constexpr (std::is_integral_v<U>) {
    using Signed = std::make_signed_t<U>;
    if (stays_signed) made.first.samples = std::span(reinterpret_cast<const Signed*>(made.second), count);
  }
  return made.first;
}

// As in ImageJ, 8 and 16 bits stay whole numbers.
template <class U>
BallRows whole_rows(const Slices<U>& source, size_t start, U* result) {
  const size_t width = source.width;
  const U flip = source.flip();
  const auto read = [=](size_t y, float* values) {
    for_each_index(width, [=, row = source.samples + start + y * width](size_t x) {
      values[x] = static_cast<float>(row[x] ^ flip);
    });
  };
  const auto subtract = [=](size_t y, const float* background) {
    for_each_index(width, [=, row = source.samples + start + y * width, to = result + start + y * width](size_t x) {
      // NOLINTNEXTLINE(bugprone-incorrect-roundings): ImageJ adds a half and truncates, and so must this
      const auto rounded = static_cast<int32_t>(static_cast<float>(row[x] ^ flip) - background[x] + 0.5F);
      to[x] = static_cast<U>(std::min<int32_t>(std::max(rounded, 0), std::numeric_limits<U>::max()));
    });
  };
  return {source.height, width, read, subtract};
}

// The ball never touches a pixel that is not finite, since the slice's highest value stands in for it.
BallRows float_rows(float* pixels, size_t height, size_t width) {
  float highest = std::numeric_limits<float>::lowest();
  for (const float value : std::span(pixels, height * width)) {
    if (value > highest && is_finite(value)) highest = value;
  }
  const auto read = [=](size_t y, float* values) {
    for_each_index(width,
                   [=, row = pixels + y * width](size_t x) { values[x] = is_finite(row[x]) ? row[x] : highest; });
  };
  const auto subtract = [=](size_t y, const float* background) {
    for_each_index(width, [=, row = pixels + y * width](size_t x) {
      const float below = background[x];
      row[x] -= is_finite(row[x]) ? below : 0;
    });
  };
  return {height, width, read, subtract};
}

// Writes samples first ... last - 1 of the stack, converted, from `to` on.
template <class V>
void convert(const Stack& stack, size_t first, size_t last, V* to) {
  const auto copy = [&](auto samples) {
    for (size_t i = first; i < last; ++i) to[i - first] = static_cast<V>(samples[i]);
  };
  std::visit(copy, stack.samples);
}

template <class U>
Stack without_background(const Stack& stack, const Slices<U>& source, double radius, size_t threads) {
  const size_t area = source.height * source.width;
  auto made = uncleared_stack<std::conditional_t<sizeof(U) <= 2, U, float>>(stack.shape, source.depth * area);
  for_each_slice(source.depth, area, threads, [&](size_t start, size_t share) {
    if constexpr (sizeof(U) <= 2) {
      roll_ball_under(whole_rows(source, start, made.second), radius, share);
    } else {
      convert(stack, start, start + area, made.second + start);
      roll_ball_under(float_rows(made.second + start, source.height, source.width), radius, share);
    }
  });
  return made.first;
}

Stack band_passed(const Stack& stack, double sigma, size_t threads) {
  // Marr and Hildreth's ratio, with which the difference is close to the Laplacian of a Gaussian.
  const double wide_sigma = 1.6 * sigma;
  const std::vector<size_t>& shape = stack.shape;
  const size_t height = shape[shape.size() - 2], width = shape.back(), slices = shape.size() == 3 ? shape[0] : 1;
  auto made = uncleared_stack<float>(shape, slices * height * width);
  for_each_filtered_band(slices, height, width, gaussian_radius(wide_sigma), threads, [&](Band band) {
    Plane<double> narrow{(band.last - band.first) / width, width, std::vector<double>(band.last - band.first)};
    convert(stack, band.first, band.last, narrow.row(0));
    Plane<double> wide = narrow;
    gaussian_filter(narrow, sigma);
    gaussian_filter(wide, wide_sigma);
    for (size_t i = band.begin; i < band.end; ++i) {
      const double peak = narrow.values[i - band.first], around = wide.values[i - band.first];
      made.second[i] = static_cast<float>(is_finite(around) ? peak - around : peak);
    }
  });
  return made.first;
}

}  // namespace

Stack subtract_background(const Stack& stack, const Filters& filters, size_t threads) {
  const auto roll = [&](auto samples) {
    return without_background(stack, slices_of(stack.shape, samples), filters.at("rolling_ball"), threads);
  };
  return std::visit(roll, stack.samples);
}

Stack smooth(const Stack& stack, const Filters& filters, size_t threads) {
  const auto size = [&](const char* key) { return filters.contains(key) ? filters.at(key) : 0; };
  const Smoothing smoothing{static_cast<size_t>(size("median")), size("gaussian"),
                            static_cast<size_t>(size("top_hat"))};
  const auto pass = [&](auto samples) {
    return smoothed(stack.shape, slices_of(stack.shape, samples), smoothing, threads);
  };
  return std::visit(pass, stack.samples);
}

Stack sharpen(const Stack& stack, const Filters& filters, size_t threads) {
  return band_passed(stack, filters.at("dog"), threads);
}

Stack apply_filters(Stack stack, const Filters& filters, size_t threads) {
  if (threads == 0) threads = default_threads();
  FilterPass last = nullptr;
  for (const RecipeKey& key : recipe_keys()) {
    if (!filters.contains(key.name) || key.type.pass == last) continue;
    last = key.type.pass;
    stack = last(stack, filters, threads);
  }
  return stack;
}

}  // namespace homcert
