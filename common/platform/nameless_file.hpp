// A file with no name yet, which the kernel discards however the process ends. Only Linux has them.
#pragma once

#include <fcntl.h>
#include <unistd.h>

#include <string>

namespace homcert {

// A descriptor for writing, or -1 if the system or the folder has no such files.
inline int open_nameless([[maybe_unused]] const std::string& folder, [[maybe_unused]] mode_t mode) {
#if defined(__linux__) && !defined(HOMCERT_FALLBACKS)
  if (access("/proc/self/fd", X_OK) == 0) return open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, mode);
#endif
  return -1;
}

// Names a file that open_nameless() gave. False, with errno set, if that fails.
inline bool give_name(int descriptor, const std::string& name) {
  const std::string self = "/proc/self/fd/" + std::to_string(descriptor);
  return linkat(AT_FDCWD, self.c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) == 0;
}

}  // namespace homcert
