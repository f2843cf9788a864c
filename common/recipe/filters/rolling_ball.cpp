// Sternberg's rolling ball, as ImageJ's Subtract Background has it: smooth, shrink, roll a cap of the
// ball beneath the image, and enlarge what it reached. The arithmetic is in floats and in ImageJ's
// order, since a last digit can decide how a pixel rounds.
#include <algorithm>
#include <cmath>
#include <limits>

#include "common/recipe/filters/plane.hpp"

namespace homcert {
namespace {

struct Ball {
  size_t shrink;  // a large ball is rolled under a smaller copy of the image
  size_t reach;   // of its cap, which is square
  std::vector<float> heights;

  explicit Ball(double full_radius) {
    shrink = full_radius <= 10 ? 1 : full_radius <= 30 ? 2 : full_radius <= 100 ? 4 : 8;
    const double trimmed_percent = shrink <= 2 ? 24 : shrink == 4 ? 32 : 40;
    const double radius = std::max(full_radius / static_cast<double>(shrink), 1.0);
    const double trim = std::floor(std::floor(trimmed_percent * radius) / 100);
    const auto half = static_cast<int>(std::floor(radius - trim + 0.5));
    reach = half;
    for (int y = -half; y <= half; ++y) {
      for (int x = -half; x <= half; ++x) {
        heights.push_back(static_cast<float>(std::sqrt(std::max(radius * radius - x * x - y * y, 0.0))));
      }
    }
  }
};

void smooth(Plane<float>& plane) {
  constexpr float third = 0.33333333F;
  const size_t width = plane.width;
  std::vector<float> across(plane.values.size());
  for (size_t y = 0; y < plane.height; ++y) {
    const float* row = &plane.values[y * width];
    for (size_t x = 0; x < width; ++x) {
      across[y * width + x] = (row[x == 0 ? 0 : x - 1] + row[x] + row[std::min(x + 1, width - 1)]) * third;
    }
  }
  for (size_t y = 0; y < plane.height; ++y) {
    const size_t above = (y == 0 ? 0 : y - 1) * width, below = std::min(y + 1, plane.height - 1) * width;
    for (size_t x = 0; x < width; ++x) {
      plane.values[y * width + x] = (across[above + x] + across[y * width + x] + across[below + x]) * third;
    }
  }
}

Plane<float> least_in_blocks(const Plane<float>& plane, size_t side) {
  Plane<float> small{(plane.height + side - 1) / side, (plane.width + side - 1) / side, {}};
  small.values.assign(small.height * small.width, std::numeric_limits<float>::max());
  for (size_t y = 0; y < plane.height; ++y) {
    for (size_t x = 0; x < plane.width; ++x) {
      float& least = small.values[y / side * small.width + x / side];
      least = std::min(least, plane.values[y * plane.width + x]);
    }
  }
  return small;
}

// An opening. The ball's centre also goes past the edges, as far as its cap still touches the image.
void roll(const Ball& ball, Plane<float>& plane) {
  const size_t side = 2 * ball.reach + 1, wide = plane.width + side - 1;
  std::vector<float> centres((plane.height + side - 1) * wide, std::numeric_limits<float>::max());
  const auto for_each_contact = [&](auto meet) {
    for (size_t y = 0; y < plane.height; ++y) {
      float* row = &plane.values[y * plane.width];
      for (size_t i = 0; i < ball.heights.size(); ++i) {
        float* centre = &centres[(y + i / side) * wide + i % side];
        const float height = ball.heights[i];
        for (size_t x = 0; x < plane.width; ++x) meet(row[x], centre[x], height);
      }
    }
  };
  for_each_contact([](float& pixel, float& centre, float height) { centre = std::min(centre, pixel - height); });
  std::ranges::fill(plane.values, std::numeric_limits<float>::lowest());
  for_each_contact([](float& pixel, float& centre, float height) { pixel = std::max(pixel, centre + height); });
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

void enlarge(const Plane<float>& small, size_t side, Plane<float>& plane) {
  std::vector<float> rows(small.height * plane.width);
  for (size_t x = 0; x < plane.width; ++x) {
    const Blend blend(x, small.width, side);
    for (size_t y = 0; y < small.height; ++y) {
      const float* row = &small.values[y * small.width];
      rows[y * plane.width + x] = blend.of(row[blend.first], row[blend.second]);
    }
  }
  for (size_t y = 0; y < plane.height; ++y) {
    const Blend blend(y, small.height, side);
    for (size_t x = 0; x < plane.width; ++x) {
      plane.values[y * plane.width + x] =
          blend.of(rows[blend.first * plane.width + x], rows[blend.second * plane.width + x]);
    }
  }
}

}  // namespace

Plane<float> rolling_ball_background(Plane<float> plane, double radius) {
  const Ball ball(radius);
  smooth(plane);
  if (ball.shrink == 1) {
    roll(ball, plane);
    return plane;
  }
  Plane<float> small = least_in_blocks(plane, ball.shrink);
  roll(ball, small);
  enlarge(small, ball.shrink, plane);
  return plane;
}

}  // namespace homcert
