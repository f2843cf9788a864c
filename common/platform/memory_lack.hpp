// How much memory the program wanted when it was last refused some.
#pragma once

#include <atomic>
#include <cstdint>
#include <cstdlib>

#if __GLIBC__ * 100 + __GLIBC_MINOR__ >= 233
#include <malloc.h>
#endif

namespace homcert {

// What it had, if the system can tell, and what it asked for besides. It is 0 if no refusal was seen.
inline std::atomic<uint64_t> mebibytes_wanted = 0;

inline void note_refusal(uint64_t bytes) {
  uint64_t held = 0;
#if __GLIBC__ * 100 + __GLIBC_MINOR__ >= 233
  held = mallinfo2().arena + mallinfo2().hblkhd;
#endif
  mebibytes_wanted = (held >> 20) + (bytes >> 20) + 1;
}

}  // namespace homcert
