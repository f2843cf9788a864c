#include "solver/lab/tune/ladder.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <optional>
#include <string>

#include "common/platform/extended.hpp"
#include "common/recipe/pixels.hpp"
#include "solver/lab/tune/point_file.hpp"

namespace homcert::tune {
namespace {

// The brightest value near a mark, or the darkest.
template <class T>
std::optional<T> peak_near(std::span<const T> samples, const std::vector<size_t>& shape, const Place& mark,
                           double radius, bool dark) {
  const size_t width = shape.back(), height = shape[shape.size() - 2], depth = samples.size() / (width * height);
  const size_t first_slice = mark.z ? nearest_pixel(*mark.z - radius, depth) : 0;
  const size_t last_slice = mark.z ? nearest_pixel(*mark.z + radius, depth) : depth - 1;
  const size_t left = nearest_pixel(mark.x - radius, width), right = nearest_pixel(mark.x + radius, width);
  std::optional<T> peak;
  for (size_t z = first_slice; z <= last_slice; ++z) {
    for (size_t y = nearest_pixel(mark.y - radius, height); y <= nearest_pixel(mark.y + radius, height); ++y) {
      for (const T value : samples.subspan((z * height + y) * width + left, right - left + 1)) {
        if (is_finite(value) && (!peak || (dark ? value < *peak : value > *peak))) peak = value;
      }
    }
  }
  return peak;
}

Level percentile_of(std::vector<Level>& levels, ptrdiff_t percent) {
  if (levels.empty()) return 0;
  const auto place = levels.begin() + std::ssize(levels) * percent / 100;
  std::ranges::nth_element(levels, place);
  return *place;
}

}  // namespace

void Ladder::add(const Segmentation& filtered, size_t marker, const std::vector<Place>& marks, double tolerance) {
  const Stack stack = filtered.markers[marker].filtered.whole();
  const size_t width = stack.shape.back();
  dark_ = filtered.recipe.invert;
  const auto take = [&]<class T>(std::span<const T> samples) {
    whole_ = whole_ && std::is_integral_v<T>;
    size_t stride = samples.size() / 20000 + 1;
    while (std::gcd(stride, width) != 1) ++stride;  // so that all columns take part
    for (size_t i = 0; i < samples.size(); i += stride) {
      const bool inside = !filtered.region || filtered.region->mask.at(i / width, i % width);
      if (inside && is_finite(samples[i])) everywhere_.push_back(exact_level(samples[i]));
    }
    for (const Place& mark : marks) {
      if (const auto peak = peak_near(samples, stack.shape, mark, 2 * tolerance / 3, dark_)) {
        peaks_.push_back(exact_level(*peak));
      }
    }
  };
  std::visit(take, stack.samples);
}

void Ladder::finish() {
  background_ = percentile_of(everywhere_, 50);
  const auto above = [&](Level peak) { return dark_ ? background_ - peak : peak - background_; };
  // A marker that fills most of the region, as one of whole dendrites may, needs a threshold below its median.
  if (above(percentile_of(peaks_, dark_ ? 80 : 20)) <= 0) background_ = percentile_of(everywhere_, dark_ ? 99 : 1);
  std::erase_if(peaks_, [&](Level peak) { return above(peak) <= 0; });
  contrast_ = peaks_.empty() ? 1 : above(percentile_of(peaks_, 50));
}

// Rungs are closer near the background, where a marker that is only beside the synapse needs its threshold.
Level Ladder::at(double height) const {
  const Extended root = Extended(98) / 100 * height + Extended(12) / 100;
  const auto rise = static_cast<Level>(root * root * Extended(contrast_));
  const auto level = static_cast<Level>(Extended(background_) + Extended(dark_ ? -rise : rise));
  // Foreground is from the threshold up, or else below it. Either way the background stays out.
  if (whole_) return dark_ ? std::min(std::round(level), background_) : std::max(std::round(level), background_ + 1);
  const int exponent = static_cast<int>(std::floor(std::log10(rise / 20)));
  const Level digits = std::round(level / std::pow(Level{10}, exponent));
  return read_decimal(level_text(digits) + 'e' + std::to_string(exponent)).value_or(static_cast<double>(background_));
}

}  // namespace homcert::tune
