// Sternberg's rolling ball, as ImageJ's Subtract Background has it: smooth, shrink, roll a cap of the
// ball beneath the image, and enlarge what it reached. The arithmetic is in floats and in ImageJ's
// order, since a last digit can decide how a pixel rounds.
#include "common/recipe/filters/rolling_ball.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

#include "common/recipe/filters/bands.hpp"
#include "common/recipe/filters/plane.hpp"
#include "common/recipe/filters/vectors.hpp"

namespace homcert {
namespace {

constexpr float out_of_reach = std::numeric_limits<float>::max();

struct Ball {
  size_t shrink;         // a large ball is rolled under a smaller copy of the image
  size_t reach;          // of its cap, which is square
  Plane<float> quarter;  // the cap's heights, from its centre outwards

  explicit Ball(double full_radius) {
    shrink = full_radius <= 10 ? 1 : full_radius <= 30 ? 2 : full_radius <= 100 ? 4 : 8;
    const double trimmed_percent = shrink <= 2 ? 24 : shrink == 4 ? 32 : 40;
    const double radius = std::max(full_radius / static_cast<double>(shrink), 1.0);
    const double trim = std::floor(std::floor(trimmed_percent * radius) / 100);
    const auto half = static_cast<int>(std::floor(radius - trim + 0.5));
    reach = half;
    quarter = {reach + 1, reach + 1, {}};
    for (int y = 0; y <= half; ++y) {
      for (int x = 0; x <= half; ++x) {
        quarter.values.push_back(static_cast<float>(std::sqrt(std::max(radius * radius - x * x - y * y, 0.0))));
      }
    }
  }
};

constexpr float third = 0.33333333F;

// Rows top ... bottom - 1 of `small`: the least smoothed value in each block.
void smooth_and_shrink(const BallRows& slice, size_t side, Plane<float>& small, size_t top, size_t bottom) {
  const size_t width = slice.width;
  std::vector<float> line(width + 2), above(width), here(width), below(width), least;
  const auto smooth_along = [&](size_t y, std::vector<float>& result) {
    slice.read(std::min(y, slice.height - 1), &line[1]);
    repeat_ends(&line[1], width, 1);
    for_each_index(width, [to = result.data(), from = line.data()](size_t x) {
      to[x] = (from[x] + from[x + 1] + from[x + 2]) * third;
    });
  };
  smooth_along(std::max<size_t>(top * side, 1) - 1, above);
  smooth_along(top * side, here);
  for (size_t block = top; block < bottom; ++block) {
    least.assign(small.width * side, out_of_reach);
    for (size_t y = block * side; y < std::min((block + 1) * side, slice.height); ++y) {
      smooth_along(y + 1, below);
      for_each_index(width, [to = least.data(), a = above.data(), b = here.data(), c = below.data()](size_t x) {
        to[x] = std::min(to[x], (a[x] + b[x] + c[x]) * third);
      });
      above.swap(here);
      here.swap(below);
    }
    for (size_t count = least.size() / 2; count >= small.width; count /= 2) {
      for (size_t x = 0; x < count; ++x) least[x] = std::min(least[2 * x], least[2 * x + 1]);
    }
    std::copy_n(least.begin(), small.width, small.row(block));
  }
}

// Minus the least value less the ball's height, around each place of `from` that is at most `beyond` outside it.
// Rounding keeps order, so of the four places at which the cap has one height, only the lowest needs a subtraction.
Plane<float> negated_erosion(const Plane<float>& from, const Ball& ball, ptrdiff_t beyond, size_t threads) {
  const size_t reach = ball.reach, height = from.height + 2 * beyond, width = from.width + 2 * beyond;
  Plane<float> result{height, width, std::vector<float>(height * width, out_of_reach)};
  for_each_band(height, width * (reach + 1), 0, threads, [&](size_t top, size_t bottom) {
    std::vector<float> folded(width + 2 * reach, out_of_reach);
    for (size_t y = top; y < bottom; ++y) {
      float* least = result.row(y);
      for (size_t j = 0; j <= reach; ++j) {
        // A row before the first wraps round to a large number.
        size_t up = y - beyond - j, down = y - beyond + j;
        if (up >= from.height) up = down;
        if (down >= from.height) down = up;
        if (up >= from.height) continue;
        for_each_index(from.width, [to = &folded[reach + beyond], a = from.row(up), b = from.row(down)](size_t x) {
          to[x] = std::min(a[x], b[x]);
        });
        for (size_t i = 0; i <= reach; ++i) {
          for_each_index(width,
                         [least, left = &folded[reach - i], right = &folded[reach + i], cap = ball.quarter.row(j)[i]](
                             size_t x) { least[x] = std::min(least[x], std::min(left[x], right[x]) - cap); });
        }
      }
      for_each_index(width, [least](size_t x) { least[x] = 0 - least[x]; });
    }
  });
  return result;
}

// Between the centres of two blocks, and past the outer ones along the same line.
struct Blend {
  size_t first = 0, second = 0;
  float weight = 1;

  Blend(size_t place, size_t blocks, size_t side) {
    if (blocks == 1) return;
    first = std::min((std::max(place, side / 2) - side / 2) / side, blocks - 2);
    second = first + 1;
    weight = 1 - ((static_cast<float>(place) + 0.5F) / static_cast<float>(side) - (static_cast<float>(first) + 0.5F));
  }
  float of(float at_first, float at_second) const { return at_first * weight + at_second * (1 - weight); }
};

void enlarge_and_subtract(const Plane<float>& small, size_t side, const BallRows& slice, size_t top, size_t bottom) {
  const size_t width = slice.width;
  std::vector<Blend> columns;
  columns.reserve(width);
  for (size_t x = 0; x < width; ++x) columns.emplace_back(x, small.width, side);
  const auto enlarge_along = [&](const float* row, std::vector<float>& result) {
    for (size_t x = 0; x < width; ++x) result[x] = columns[x].of(row[columns[x].first], row[columns[x].second]);
  };
  std::vector<float> first(width), second(width), background(width);
  for (size_t y = top, held = 0; y < bottom; ++y) {
    const Blend blend(y, small.height, side);
    if (y == top) enlarge_along(small.row(blend.first), second);
    if (y == top || blend.first != held) {
      first.swap(second);
      enlarge_along(small.row(blend.second), second);
      held = blend.first;
    }
    for_each_index(width, [blend, to = background.data(), a = first.data(), b = second.data()](size_t x) {
      to[x] = blend.of(a[x], b[x]);
    });
    slice.subtract(y, background.data());
  }
}

}  // namespace

// The ball goes down and then up. The smoothing, a last block that is cut short, and the enlarging each reach one more.
size_t ball_halo(double radius) {
  const Ball ball(radius);
  return ball.shrink * (2 * ball.reach + 3);
}

void roll_ball_under(const BallRows& slice, double radius, size_t threads) {
  const Ball ball(radius);
  const size_t side = ball.shrink;
  Plane<float> small{(slice.height + side - 1) / side, (slice.width + side - 1) / side, {}};
  small.values.resize(small.height * small.width);
  for_each_band(small.height, slice.width * side, 2, threads,
                [&](size_t top, size_t bottom) { smooth_and_shrink(slice, side, small, top, bottom); });

  // An opening, since a dilation is an erosion upside down. The ball's centre also goes past the edges, as far as
  // its cap still touches the image.
  const auto reach = static_cast<ptrdiff_t>(ball.reach);
  small = negated_erosion(small, ball, reach, threads);
  small = negated_erosion(small, ball, -reach, threads);

  for_each_band(slice.height, slice.width, side, threads, [&](size_t top, size_t bottom) {
    if (side > 1) return enlarge_and_subtract(small, side, slice, top, bottom);
    for (size_t y = top; y < bottom; ++y) slice.subtract(y, small.row(y));
  });
}

}  // namespace homcert
