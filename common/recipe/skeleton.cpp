// Thinning leaves a spur at each bump of the outline, and a staircase is longer than the line that it stands for. So
// the thinned mask is taken apart into paths, longest first. Short ones are dropped, and the rest are smoothed.
#include "common/recipe/skeleton.hpp"

#include <algorithm>
#include <cmath>

#include "common/io/blank_mask.hpp"
#include "common/recipe/foreground.hpp"
#include "common/recipe/morphology.hpp"
#include "common/recipe/puncta.hpp"
#include "common/recipe/thinning.hpp"

namespace homcert {
namespace {

using PixelPath = std::vector<size_t>;

// Noise leaves specks beside a dendrite and pinholes in it.
Mask tidied(Mask mask) {
  select_puncta(mask, {.punctum_min_size = {{10}}}, 0);
  mask = widened_in_slices(mask, 1.5);
  fill_holes(mask, Connectivity::full, mask.dimension() == 3 ? UINT64_MAX : 100);
  return mask;
}

class PathFinder {
 public:
  explicit PathFinder(const Thinned& thinned)
      : thinned_(thinned), parents_(thinned.pixels().size(), none), is_taken_(parents_.size()) {}

  std::vector<PixelPath> paths() {
    std::vector<PixelPath> found;
    for (size_t first = 0; first < parents_.size(); ++first) {
      if (is_taken_[first]) continue;
      // The pixel that is farthest from any other is at an end.
      const std::vector<size_t> piece = spread_from(first);
      for (const size_t number : piece) parents_[number] = none;
      const std::vector<size_t> order = spread_from(piece.back());
      for (auto tip = order.rbegin(); tip != order.rend(); ++tip) {
        if (is_taken_[*tip]) continue;
        PixelPath path = take_path(*tip);
        if (path.size() > 2 * thinned_.radius(path.back()) + 3) found.push_back(std::move(path));
      }
    }
    return found;
  }

 private:
  static constexpr size_t none = SIZE_MAX;

  // The pixels of its piece, nearest first.
  std::vector<size_t> spread_from(size_t root) {
    const std::vector<size_t>& pixels = thinned_.pixels();
    std::vector<size_t> order{parents_[root] = root};
    for (size_t next = 0; next < order.size(); ++next) {
      for (const ptrdiff_t offset : thinned_.neighbours()) {
        const size_t pixel = pixels[order[next]] + offset;
        if (!thinned_.has(pixel)) continue;
        const auto number = static_cast<size_t>(std::ranges::lower_bound(pixels, pixel) - pixels.begin());
        if (number == pixels.size() || pixels[number] != pixel || parents_[number] != none) continue;
        parents_[number] = order[next];
        order.push_back(number);
      }
    }
    return order;
  }

  // Back to the root, or to where it joins an earlier path.
  PixelPath take_path(size_t number) {
    PixelPath path{thinned_.pixels()[number]};
    while (!is_taken_[number]) {
      is_taken_[number] = true;
      if (parents_[number] != number) path.push_back(thinned_.pixels()[number = parents_[number]]);
    }
    return path;
  }

  const Thinned& thinned_;
  std::vector<size_t> parents_;  // by a pixel's number in the thinned mask
  std::vector<bool> is_taken_;
};

using Triple = std::array<double, 3>;

// The mean of the places up to four steps to each side, or as many as the nearer end leaves.
Triple smoothed_place(const Thinned& thinned, const PixelPath& path, size_t at) {
  const size_t reach = std::min({size_t{4}, at, path.size() - 1 - at});
  Triple mean{};
  for (size_t i = at - reach; i <= at + reach; ++i) {
    const std::array<size_t, 3> place = thinned.place(path[i]);
    for (size_t axis = 0; axis < mean.size(); ++axis) mean.at(axis) += static_cast<double>(place.at(axis));
  }
  for (double& coordinate : mean) coordinate /= static_cast<double>(2 * reach + 1);
  return mean;
}

double distance_between(const Triple& from, const Triple& to, const Triple& pixel) {
  const double x = (to[0] - from[0]) * pixel[0], y = (to[1] - from[1]) * pixel[1], z = (to[2] - from[2]) * pixel[2];
  return std::sqrt(x * x + y * y + z * z);
}

std::optional<Triple> pixel_size_of(const Segmentation& segmentation, const Mask& mask) {
  const std::optional<Calibration>& size = segmentation.calibration;
  if (!size || size->screen_resolution || (mask.dimension() == 3 && !size->z)) return std::nullopt;
  return Triple{size->x, size->y, size->z.value_or(0)};
}

}  // namespace

Length Skeleton::length_of(const std::vector<size_t>& some_steps) const {
  double pixels = 0, micrometres = 0;
  for (const size_t step : some_steps) {
    pixels += steps[step].length.pixels;
    micrometres += steps[step].length.micrometres.value_or(0);
  }
  return {pixels, is_calibrated ? std::optional(micrometres) : std::nullopt};
}

Length Skeleton::length_in(const Mask& region) const {
  std::vector<size_t> inside;
  for (size_t step = 0; step < steps.size(); ++step) {
    if (region.at(steps[step].row, steps[step].x)) inside.push_back(step);
  }
  return length_of(inside);
}

Mask Skeleton::drawn_in(const Mask& region) const {
  Mask lines = blank_mask(region.shape);
  for (const Step& step : steps) lines.set(step.row, step.x);
  return both(std::move(lines), region);
}

std::optional<Skeleton> skeleton_of(const Segmentation& segmentation) {
  if (!segmentation.within || !segmentation.region || !segmentation.region->lines.empty()) return std::nullopt;
  const Mask mask = tidied(segmentation.gate_mask(*segmentation.within));
  const std::optional<Triple> size = pixel_size_of(segmentation, mask);
  const Thinned thinned(mask);
  Skeleton skeleton{.is_calibrated = size.has_value()};
  for (const PixelPath& path : PathFinder(thinned).paths()) {
    Triple last = smoothed_place(thinned, path, 0);
    for (size_t i = 1; i < path.size(); ++i) {
      const Triple next = smoothed_place(thinned, path, i);
      const auto [x, y, z] = thinned.place(path[i]);
      Length length{distance_between(last, next, {1, 1, 1})};
      if (size) length.micrometres = distance_between(last, next, *size);
      skeleton.steps.push_back({z * mask.height() + y, x, length});
      last = next;
    }
  }
  return skeleton;
}

}  // namespace homcert
