// The checker fills each large array once, so a fifth of its time can go on page faults. This asks
// Linux for huge pages. It is part of the program, and not of the library.
#include <sys/mman.h>

#include <cstdlib>
#include <new>

#ifndef __SANITIZE_ADDRESS__  // which must see every allocation itself
void* operator new(size_t size) {
  constexpr size_t huge_page = 2 << 20;
  void* block = size < huge_page ? std::malloc(size) : std::aligned_alloc(huge_page, size);
  if (block == nullptr) throw std::bad_alloc();
  if (size >= huge_page) madvise(block, size, MADV_HUGEPAGE);
  return block;
}
#endif
