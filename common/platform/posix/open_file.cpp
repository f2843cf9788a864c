#include "common/platform/open_file.hpp"

#include <fcntl.h>
#include <sys/file.h>
#include <unistd.h>

#include <cerrno>

namespace homcert {

OpenFile OpenFile::to_read(const std::string& path) {
  return OpenFile(open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK));
}

OpenFile OpenFile::to_write(const std::string& path) { return OpenFile(open(path.c_str(), O_WRONLY | O_CLOEXEC)); }

OpenFile OpenFile::created(const std::string& path, unsigned permissions) {
  return OpenFile(open(path.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, permissions));
}

OpenFile OpenFile::nameless([[maybe_unused]] const std::string& folder, [[maybe_unused]] unsigned permissions) {
#if defined(__linux__) && !defined(HOMCERT_FALLBACKS)
  if (access("/proc/self/fd", X_OK) == 0) {
    return OpenFile(open(folder.c_str(), O_TMPFILE | O_WRONLY | O_CLOEXEC, permissions));
  }
#endif
  return {};
}

bool OpenFile::give_name(const std::string& path) const {
  const std::string self = "/proc/self/fd/" + std::to_string(handle_);
  return linkat(AT_FDCWD, self.c_str(), AT_FDCWD, path.c_str(), AT_SYMLINK_FOLLOW) == 0;
}

OpenFile OpenFile::lock_on(const std::string& folder, const std::function<void()>& before_waiting) {
  const int descriptor = open(folder.c_str(), O_RDONLY | O_DIRECTORY | O_CLOEXEC);
  OpenFile lock(descriptor);
  if (!lock.is_open() || flock(descriptor, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK) return lock;
  before_waiting();
  flock(descriptor, LOCK_EX);
  return lock;
}

int64_t OpenFile::read_at(uint64_t offset, std::span<char> room) const {
  while (true) {
    const ssize_t got = pread(static_cast<int>(handle_), room.data(), room.size(), static_cast<off_t>(offset));
    if (got >= 0 || errno != EINTR) return got;
  }
}

bool OpenFile::write(std::string_view bytes) const {
  while (!bytes.empty()) {
    const ssize_t written = ::write(static_cast<int>(handle_), bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) return false;
    if (written > 0) bytes.remove_prefix(written);
  }
  return true;
}

bool OpenFile::flush_to_disk() const { return fsync(static_cast<int>(handle_)) == 0; }

bool OpenFile::close() { return ::close(static_cast<int>(std::exchange(handle_, none))) == 0; }

}  // namespace homcert
