#pragma once

#include <bit>
#include <cstdint>
#include <cstring>

#ifdef __SSE2__
#include <emmintrin.h>
#endif

namespace homcert {

// Of 64 bytes. Bit i of the result is set when byte i is 0xFF, and clear when it is 0.
inline uint64_t gather_bits(const uint8_t* flags) {
  uint64_t word = 0;
#if defined(__SSE2__) && !defined(HOMCERT_FALLBACKS)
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

}  // namespace homcert
