// A squared distance is a sum over the axes, so it is found one axis at a time (Saito and Toriwaki). Along a line it is
// the lower envelope of a parabola for each pixel (Felzenszwalb and Huttenlocher). All of it is in whole numbers.
#include "common/recipe/distance.hpp"

#include <algorithm>

#include "common/format/limits.hpp"
#include "common/format/parallel.hpp"
#include "common/io/stop.hpp"
#include "common/recipe/pixels.hpp"

namespace homcert {
namespace {

constexpr int32_t unreached = INT32_MAX;

// The parabola (x - place)² + height. Less x², it is the line intercept - 2 place x.
struct Parabola {
  int64_t place, intercept;

  int64_t at(int64_t x) const { return intercept + x * (x - 2 * place); }
};

// Replaces each value by the least, over the line, of a value plus its squared distance.
void spread_along(std::span<int32_t> line, std::vector<Parabola>& envelope) {
  envelope.clear();
  for (int64_t x = 0; x < std::ssize(line); ++x) {
    if (line[x] == unreached) continue;
    const Parabola next{x, line[x] + x * x};
    for (; envelope.size() >= 2; envelope.pop_back()) {
      const Parabola last = envelope.back(), before = envelope.end()[-2];
      // The last stays if it falls below the one before it sooner than the next falls below it.
      if ((last.intercept - before.intercept) * (next.place - last.place) <
          (next.intercept - last.intercept) * (last.place - before.place)) {
        break;
      }
    }
    envelope.push_back(next);
  }
  size_t lowest = 0;
  for (int64_t x = 0; x < std::ssize(line) && !envelope.empty(); ++x) {
    while (lowest + 1 < envelope.size() && envelope[lowest + 1].at(x) <= envelope[lowest].at(x)) ++lowest;
    line[x] = static_cast<int32_t>(envelope[lowest].at(x));
  }
}

// Along an axis whose pixels lie `stride` apart. Neighbouring lines are copied together, since they share the cache.
void spread_along_axis(std::vector<int32_t>& values, size_t length, size_t stride, size_t threads) {
  constexpr size_t lines_at_once = 32;
  const size_t across = (stride + lines_at_once - 1) / lines_at_once,
               bundles = values.size() / (length * stride) * across;
  const size_t tasks = std::min(bundles, values.size() / (1 << 18) + 1);
  run_tasks(tasks, threads, [&](size_t task) {
    stop_if_asked();
    std::vector<Parabola> envelope;
    std::vector<int32_t> lines(lines_at_once * length);
    for (size_t bundle = bundles * task / tasks; bundle < bundles * (task + 1) / tasks; ++bundle) {
      const size_t first = bundle % across * lines_at_once, count = std::min(lines_at_once, stride - first);
      int32_t* start = &values[bundle / across * length * stride + first];
      for (size_t x = 0; x < length; ++x) {
        for (size_t i = 0; i < count; ++i) lines[i * length + x] = start[x * stride + i];
      }
      for (size_t i = 0; i < count; ++i) spread_along(std::span(lines).subspan(i * length, length), envelope);
      for (size_t x = 0; x < length; ++x) {
        for (size_t i = 0; i < count; ++i) start[x * stride + i] = lines[i * length + x];
      }
    }
  });
}

std::vector<int32_t> squared_distances_to(const Mask& mask, size_t threads) {
  const size_t width = mask.width();
  std::vector<int32_t> values(mask.rows() * width);
  for (size_t row = 0; row < mask.rows(); ++row) {
    const std::span<const uint64_t> words = mask.row(row);
    for (size_t x = 0; x < width; ++x) values[row * width + x] = (words[x / 64] >> x % 64 & 1) != 0 ? 0 : unreached;
  }
  size_t stride = 1;
  for (auto side = mask.shape.rbegin(); side != mask.shape.rend(); stride *= *side++) {
    spread_along_axis(values, *side, stride, threads);
  }
  return values;
}

}  // namespace

Stack signed_squared_distances(const Mask& inside, const Mask& outside, bool both_sides, size_t threads) {
  uint64_t diagonal = 0;
  for (const uint64_t side : inside.shape)
    diagonal += std::min<uint64_t>(side - 1, 1 << 30) * std::min<uint64_t>(side - 1, 1 << 30);
  limits::require(diagonal, unreached - 1, "the square of the image's diagonal, in pixels");
  std::vector<int32_t> levels = squared_distances_to(outside, threads);
  if (!both_sides) return make_stack(inside.shape, std::move(levels));
  const std::vector<int32_t> to_inside = squared_distances_to(inside, threads);
  for (size_t i = 0; i < levels.size(); ++i) levels[i] = to_inside[i] == 0 ? levels[i] : -to_inside[i];
  return make_stack(inside.shape, std::move(levels));
}

std::optional<double> side_of_cube(const std::vector<double>& sides) {
  const auto [least, most] = std::ranges::minmax(sides);
  return most <= 1.01 * least ? std::optional(sides[0]) : std::nullopt;
}

}  // namespace homcert
