// The level is rounded up to the samples' own type once, so that no sample is ever converted and
// the comparisons become vector code.
#include "common/recipe/foreground.hpp"

#include <algorithm>
#include <array>
#include <bit>
#include <cmath>
#include <cstring>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace homcert {
namespace {

// Bit i of the result is set when byte i is 0xFF, and clear when it is 0.
uint64_t gather_bits(const uint8_t* flags) {
  uint64_t word = 0;
#ifdef __SSE2__
  for (size_t i = 0; i < 64; i += 16) {
    const __m128i part = _mm_loadu_si128(reinterpret_cast<const __m128i*>(flags + i));
    word |= static_cast<uint64_t>(_mm_movemask_epi8(part)) << i;
  }
#else
  for (size_t i = 0; i < 64; i += 8) {
    uint64_t part = 0;
    std::memcpy(&part, flags + i, 8);
    if constexpr (std::endian::native == std::endian::big) part = __builtin_bswap64(part);
    word |= ((part & 0x0101010101010101) * 0x0102040810204080 >> 56) << i;
  }
#endif
  return word;
}

template <class T>
struct Interval {
  T least, most;
};

// The values of type T that pass.
template <class T>
Interval<T> passing_values(Level level, bool below) {
  using Range = std::numeric_limits<T>;
  if constexpr (Range::is_integer) {
    const Level least = below ? Range::min() : std::max<Level>(std::ceil(level), Range::min());
    const Level most = below ? std::min<Level>(std::ceil(level) - 1, Range::max()) : Range::max();
    if (least > most) return {1, 0};
    return {static_cast<T>(least), static_cast<T>(most)};
  } else {
    const T infinity = Range::infinity();
    auto first = static_cast<T>(std::clamp<Level>(level, Range::lowest(), Range::max()));
    if (first < level) first = std::nextafter(first, infinity);
    if (below) return {-infinity, std::nextafter(first, -infinity)};
    return {first, infinity};
  }
}

template <class T>
void pack(std::span<const T> samples, Interval<T> passing, Mask& mask) {
  constexpr size_t block = 4096;
  std::array<uint8_t, block> flags{};
  const size_t width = mask.width();
  const size_t rows = mask.rows();
  uint64_t* word = mask.words.data();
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

Mask foreground(const Stack& stack, Level level, bool below) {
  Mask mask = Mask::blank(stack.shape);
  std::visit([&]<class T>(std::span<const T> samples) { pack(samples, passing_values<T>(level, below), mask); },
             stack.samples);
  return mask;
}

void intersect(Mask& mask, const Mask& other) {
  for (size_t i = 0; i < mask.words.size(); ++i) mask.words[i] &= other.words[i];
}

uint64_t count_pixels(const Mask& mask) {
  uint64_t count = 0;
  for (const uint64_t word : mask.words) count += std::popcount(word);
  return count;
}

}  // namespace homcert
