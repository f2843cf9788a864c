#include <sched.h>

#include <algorithm>
#include <thread>

#include "common/format/parallel.hpp"

size_t homcert::default_threads() {
#if defined(__linux__) && !defined(HOMCERT_FALLBACKS)
  cpu_set_t allowed;  // a cluster job often has only a few of its machine's cores
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
  return std::max(1U, std::thread::hardware_concurrency());
}
