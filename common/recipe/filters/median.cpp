// Huang's sliding histogram. The window snakes through the slice, so each move exchanges one row
// or column of it. The histogram is over ranks, which serves pixels of any type.
#include <algorithm>

#include "common/recipe/filters/plane.hpp"
#include "common/recipe/pixels.hpp"

namespace homcert {
namespace {

constexpr size_t no_rank = SIZE_MAX;

// Counts of ranks, then of groups of 16 ranks, of 256, and so on.
class RankCounts {
 public:
  explicit RankCounts(size_t ranks) {
    levels_.emplace_back(ranks);
    while (levels_.back().size() > 16) levels_.emplace_back((levels_.back().size() + 15) / 16);
  }

  void change(size_t rank, int by) {
    if (rank == no_rank) return;
    total_ += by;
    for (std::vector<int>& level : levels_) {
      level[rank] += by;
      rank /= 16;
    }
  }

  // The lower one, if the count is even.
  size_t median() const {
    int before = (total_ - 1) / 2;
    size_t place = 0;
    for (auto level = levels_.rbegin(); level != levels_.rend(); ++level) {
      place *= 16;
      while (before >= (*level)[place]) before -= (*level)[place++];
    }
    return place;
  }

 private:
  std::vector<std::vector<int>> levels_;
  int total_ = 0;
};

template <class V>
struct Ranked {
  std::vector<V> values;  // ascending
  std::vector<size_t> ranks;
};

template <class V>
Ranked<V> rank_by_sorting(const std::vector<V>& pixels) {
  std::vector<V> values = pixels;
  std::erase_if(values, [](V value) { return !is_finite(value); });
  std::sort(values.begin(), values.end());
  values.erase(std::unique(values.begin(), values.end()), values.end());
  std::vector<size_t> ranks(pixels.size(), no_rank);
  for (size_t i = 0; i < pixels.size(); ++i) {
    if (is_finite(pixels[i])) ranks[i] = std::ranges::lower_bound(values, pixels[i]) - values.begin();
  }
  return {std::move(values), std::move(ranks)};
}

// Small integers are their own ranks.
template <class V>
Ranked<V> rank(const std::vector<V>& pixels) {
  if constexpr (std::is_integral_v<V>) {
    const V largest = std::ranges::max(pixels);
    if (largest < pixels.size()) {
      std::vector<V> values(largest + 1);
      for (V value = 0; value <= largest; ++value) values[value] = value;
      return {std::move(values), {pixels.begin(), pixels.end()}};
    }
  }
  return rank_by_sorting(pixels);
}

class Window {
 public:
  // Starts around pixel (0, 0).
  Window(const std::vector<size_t>& ranks, size_t distinct, int64_t width, int64_t radius)
      : ranks_(ranks), counts_(distinct), width_(width), height_(std::ssize(ranks) / width), radius_(radius) {
    for (int64_t y = 0; y <= std::min(radius, height_ - 1); ++y) {
      for (int64_t x = 0; x <= std::min(radius, width - 1); ++x) {
        counts_.change(at(x, y), first_repeats(x, width) * first_repeats(y, height_));
      }
    }
  }

  size_t centre() const { return y_ * width_ + x_; }
  size_t median() const { return counts_.median(); }

  // Moves to the next pixel, unless all have been visited.
  bool advance() {
    const int64_t step = y_ % 2 == 0 ? 1 : -1;
    if (x_ + step >= 0 && x_ + step < width_) {
      for (int64_t y = y_ - radius_; y <= y_ + radius_; ++y) {
        exchange(at(x_ - step * radius_, y), at(x_ + step * (radius_ + 1), y));
      }
      x_ += step;
      return true;
    }
    for (int64_t x = x_ - radius_; x <= x_ + radius_; ++x) {
      exchange(at(x, y_ - radius_), at(x, y_ + radius_ + 1));
    }
    return ++y_ < height_;
  }

 private:
  // How many places from -radius to radius are nearest to `index`, on an axis of this size.
  int first_repeats(int64_t index, int64_t size) const {
    const int64_t first = index == 0 ? -radius_ : index;
    const int64_t last = index == size - 1 ? radius_ : index;
    return static_cast<int>(last - first + 1);
  }

  size_t at(int64_t x, int64_t y) const {
    return ranks_[std::clamp<int64_t>(y, 0, height_ - 1) * width_ + std::clamp<int64_t>(x, 0, width_ - 1)];
  }

  void exchange(size_t leaving, size_t entering) {
    counts_.change(leaving, -1);
    counts_.change(entering, 1);
  }

  const std::vector<size_t>& ranks_;
  RankCounts counts_;
  int64_t width_, height_, radius_;
  int64_t x_ = 0, y_ = 0;
};

}  // namespace

template <class V>
void median_filter(Plane<V>& plane, size_t radius) {
  const Ranked<V> ranked = rank(plane.values);
  Window window(ranked.ranks, ranked.values.size(), plane.width, radius);
  do {
    const size_t centre = window.centre();
    if (ranked.ranks[centre] != no_rank) plane.values[centre] = ranked.values[window.median()];
  } while (window.advance());
}

template void median_filter(Plane<uint64_t>&, size_t);
template void median_filter(Plane<double>&, size_t);

}  // namespace homcert
