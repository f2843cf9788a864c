#pragma once

#include <bit>

// Marks a function that counts bits. It is compiled with the instruction for that and without, and one of the two is
// chosen when the program loads. Sanitized builds have only the portable one, so that the tests run both. The function
// must not throw: GCC 12 cannot catch what such a one throws.
#if __x86_64__ && __GLIBC__ && !__clang__ && !__SANITIZE_ADDRESS__ && !defined(HOMCERT_FALLBACKS)
#define HOMCERT_COUNTS_BITS __attribute__((target_clones("popcnt", "default")))
#else
#define HOMCERT_COUNTS_BITS
#endif
