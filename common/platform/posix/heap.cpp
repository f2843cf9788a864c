#include "common/platform/heap.hpp"

#include "common/format/errors.hpp"
#include "common/platform/memory_lack.hpp"

#if defined(__linux__) && defined(__GLIBC__) && !defined(HOMCERT_FALLBACKS)
#include <malloc.h>
#include <pthread.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdint>
#include <new>

// Both programs fill each large array once, so a third of their time can go on page faults. This keeps freed memory
// for the next array, and asks for huge pages.
#ifndef __SANITIZE_ADDRESS__  // which must see every allocation itself
// One heap for all threads, which grows in steps of this size. A larger block is mapped by itself.
constexpr int step = 32 << 20;
const int tuned = mallopt(M_ARENA_MAX, 1) & mallopt(M_TOP_PAD, step) & mallopt(M_MMAP_THRESHOLD, step);

void* operator new(size_t size) {
  auto* block = static_cast<char*>(malloc(size));
  if (block == nullptr) {
    homcert::note_refusal(size);
    throw std::bad_alloc();
  }
  if (size < 1 << 18) return block;
  char* const page = block - reinterpret_cast<uintptr_t>(block) % getpagesize();
  madvise(page, std::max(block + size, static_cast<char*>(sbrk(0))) - page, MADV_HUGEPAGE);  // and the heap after it
  return block;
}

// The heap's first pages are small ones. Two blocks that are never used turn on the large ones, and skip to them.
void* volatile skipped[] = {operator new(1 << 18, std::nothrow), operator new(2 << 20, std::nothrow)};
#endif

void homcert::cap_memory(double mebibytes) {
  if (mallopt(M_TOP_PAD, 0) == 1) malloc_trim(0);  // or the room that the heap keeps in hand would count
  pthread_attr_t small_stack;
  pthread_attr_init(&small_stack);
  pthread_attr_setstacksize(&small_stack, 1 << 17);
  pthread_setattr_default_np(&small_stack);
  rlimit cap{};
  getrlimit(RLIMIT_DATA, &cap);
  cap.rlim_cur = std::min(cap.rlim_cur, 1 + static_cast<rlim_t>(mebibytes * (1 << 20)));
  if (setrlimit(RLIMIT_DATA, &cap) != 0) throw InputError("--max-memory cannot be imposed");
}
#else
// macOS has RLIMIT_DATA, but does not hold allocations to it.
void homcert::cap_memory(double /*mebibytes*/) { throw InputError("--max-memory cannot be imposed on this system"); }
#endif
