// The level is rounded up to the samples' own type once, so that no sample is ever converted and
// the comparisons become vector code.
#include "common/recipe/foreground.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>

#include "common/io/blank_mask.hpp"
#include "common/platform/gather_bits.hpp"
#include "common/platform/popcount.hpp"

namespace homcert {
namespace {

template <class T>
struct Interval {
  T least, most;
};

// The values of type T that pass.
template <class T>
Interval<T> passing_values(Level level, bool below) {
  using Range = std::numeric_limits<T>;
  if constexpr (Range::is_integer) {
    // Unlike the type's greatest value, the power of two after it is always a Level.
    constexpr Interval<T> all{Range::min(), Range::max()}, none{1, 0};
    if (std::ceil(level) >= std::ldexp(Level{1}, Range::digits)) return below ? all : none;
    if (std::ceil(level) <= exact_level(all.least)) return below ? none : all;
    const auto first = static_cast<T>(std::ceil(level));
    return below ? Interval<T>{all.least, static_cast<T>(first - 1)} : Interval<T>{first, all.most};
  } else {
    const T infinity = Range::infinity();
    auto first = static_cast<T>(std::clamp<Level>(level, Range::lowest(), Range::max()));
    if (first < level) first = std::nextafter(first, infinity);
    if (below) return {-infinity, std::nextafter(first, -infinity)};
    return {first, infinity};
  }
}

template <class T>
void pack(std::span<const T> samples, Interval<T> passing, Mask& mask, size_t first_row) {
  constexpr size_t block = 4096;
  std::array<uint8_t, block> flags{};
  const size_t width = mask.width();
  const size_t rows = samples.size() / width;
  uint64_t* word = mask.row(first_row).data();
  for (size_t row = 0; row < rows; ++row) {
    for (size_t start = 0; start < width; start += block) {
      const size_t size = std::min(block, width - start);
      const T* values = &samples[row * width + start];
      for (size_t i = 0; i < size; ++i) {
        flags[i] = ((values[i] >= passing.least) & (values[i] <= passing.most)) ? 0xFF : 0;
      }
      for (size_t i = 0; i < size; i += 64) *word++ = gather_bits(&flags[i]);
    }
    if (width % 64 != 0) word[-1] &= (uint64_t{1} << (width % 64)) - 1;
  }
}

}  // namespace

std::vector<Mask> foregrounds(const Raster& raster, const std::vector<Level>& levels, bool below) {
  std::vector<Mask> masks(levels.size());
  for (Mask& mask : masks) mask = blank_mask(raster.shape);
  raster.for_each_band([&](const Stack& band, size_t first_row) {
    const auto compare = [&]<class T>(std::span<const T> samples) {
      for (size_t i = 0; i < levels.size(); ++i)
        pack(samples, passing_values<T>(levels[i], below), masks[i], first_row);
    };
    std::visit(compare, band.samples);
  });
  return masks;
}

Mask foreground(const Raster& raster, Level level, bool below) {
  return std::move(foregrounds(raster, {level}, below)[0]);
}

void intersect(Mask& mask, const Mask& other) {
  for (size_t i = 0; i < mask.words.size(); ++i) mask.words[i] &= other.words[i];
}

HOMCERT_COUNTS_BITS uint64_t count_pixels(const Mask& mask) {
  uint64_t count = 0;
  for (const uint64_t word : mask.words) count += std::popcount(word);
  return count;
}

}  // namespace homcert
