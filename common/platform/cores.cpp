#include <sched.h>

#include <algorithm>
#include <thread>

#include "common/format/parallel.hpp"
#include "common/platform/cpu_quota.hpp"

size_t homcert::default_threads() {
#if defined(__linux__) && !defined(HOMCERT_FALLBACKS)
  static const size_t quota = cores_in_quota("/proc/self/cgroup", "/sys/fs/cgroup");
  cpu_set_t allowed;  // a cluster job often has only a few of its machine's cores
  if (sched_getaffinity(0, sizeof allowed, &allowed) == 0) return std::min<size_t>(CPU_COUNT(&allowed), quota);
#endif
  return std::max(1U, std::thread::hardware_concurrency());
}
