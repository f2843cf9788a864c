#include <pthread.h>
#include <sched.h>

#include <algorithm>

#include "common/format/parallel.hpp"

size_t homcert::default_threads() {
#if defined(__linux__) && !defined(HOMCERT_FALLBACKS)
  cpu_set_t allowed;  // a cluster job often has only a few of its machine's cores
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return CPU_COUNT(&allowed);
#endif
  return std::max(1U, std::thread::hardware_concurrency());
}

// To bar this core moves the thread off it. Then it may run anywhere again.
void homcert::send_to_another_core([[maybe_unused]] std::jthread& thread) {
#if defined(__linux__) && !defined(HOMCERT_FALLBACKS)
  cpu_set_t allowed;
  if (sched_getaffinity(0, sizeof allowed, &allowed) != 0) return;
  cpu_set_t others = allowed;
  CPU_CLR(sched_getcpu(), &others);
  for (const cpu_set_t& cores : {others, allowed}) pthread_setaffinity_np(thread.native_handle(), sizeof cores, &cores);
#endif
}
