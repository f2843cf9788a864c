#pragma once

#include <cstdint>

namespace homcert {

// Windows starts each thread with the arithmetic of long doubles cut to 53 bits, although they hold 64. A difference
// of two levels would then be rounded where the checker takes it to be exact.
inline void use_all_digits_of_levels() {
#if defined(_WIN32) && defined(__x86_64__)
  const uint16_t control_word = 0x37f;  // 64 bits, to the nearest, and no traps
  asm volatile("fldcw %0" : : "m"(control_word));
#endif
}

}  // namespace homcert
