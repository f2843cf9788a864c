// What a forked worker asks of the system, so that it cannot harm its parent or outlive it.
#pragma once

#include <fcntl.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <chrono>
#include <csignal>
#include <cstdint>
#include <thread>

#include "common/platform/machine.hpp"

#ifdef __linux__
#include <sys/prctl.h>
#endif

namespace homcert {

#if defined(__linux__) && !defined(HOMCERT_FALLBACKS)
inline void end_with(pid_t parent) {
  prctl(PR_SET_PDEATHSIG, SIGKILL);
  if (getppid() != parent) _exit(2);
}

// A kernel that is short of memory then kills this process before its parent.
inline void be_killed_first() {
  if (const int score = open("/proc/self/oom_score_adj", O_WRONLY | O_CLOEXEC); score >= 0) {
    [[maybe_unused]] const ssize_t written = write(score, "1000", 4);
    close(score);
  }
}
#else
inline void end_with(pid_t parent) {
  std::thread([parent] {
    while (getppid() == parent) std::this_thread::sleep_for(std::chrono::milliseconds(20));
    _exit(2);
  }).detach();
}

inline void be_killed_first() {}  // the system chooses for itself
#endif

// For good, and for the programs that this process starts too. False if the cap cannot be imposed.
inline bool cap_worker(uint64_t mebibytes) {
  rlimit cap{};
  if (!can_cap_workers() || getrlimit(RLIMIT_DATA, &cap) != 0) return false;
  cap.rlim_cur = cap.rlim_max = std::min<rlim_t>(cap.rlim_cur, mebibytes << 20);
  return setrlimit(RLIMIT_DATA, &cap) == 0;
}

}  // namespace homcert
