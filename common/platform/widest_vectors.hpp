// On x86-64 the compiler makes a second copy of a loop with AVX2, which runs if the processor has it and
// HOMCERT_PORTABLE is not set. Both copies do the same operations in the same order, so they give the same bits.
#pragma once

#include <cstdlib>

namespace homcert {

// On Windows, GCC does not align the stack for such vectors (its bug 54412).
#if defined(__x86_64__) && !defined(_WIN32) && !defined(HOMCERT_FALLBACKS)
inline bool uses_avx2() {
  static const bool chosen = __builtin_cpu_supports("avx2") && std::getenv("HOMCERT_PORTABLE") == nullptr;
  return chosen;
}

template <class Work>
[[gnu::target("avx2"), gnu::flatten]] void with_avx2(Work work) {
  work();
}

template <class Work>
void with_widest_vectors(Work work) {
  if (uses_avx2()) return with_avx2(work);
  work();
}
#else
template <class Work>
void with_widest_vectors(Work work) {
  work();
}
#endif

}  // namespace homcert
