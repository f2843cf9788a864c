// A file of bytes that no program which we start inherits. What fails has set errno.
#pragma once

#include <cstdint>
#include <functional>
#include <span>
#include <string>
#include <string_view>
#include <utility>

namespace homcert {

class OpenFile {
 public:
  OpenFile() = default;
  OpenFile(OpenFile&& other) noexcept : handle_(std::exchange(other.handle_, none)) {}
  OpenFile& operator=(OpenFile other) noexcept {
    std::swap(handle_, other.handle_);
    return *this;
  }
  ~OpenFile() {
    if (is_open()) close();
  }

  static OpenFile to_read(const std::string& path);                        // without waiting for a pipe's writer
  static OpenFile to_write(const std::string& path);                       // a device or a pipe
  static OpenFile created(const std::string& path, unsigned permissions);  // where there was none

  // The kernel discards it however the process ends, unless it is given a name. Only Linux has such files.
  static OpenFile nameless(const std::string& folder, unsigned permissions);
  bool give_name(const std::string& path) const;

  // While it is open, others who call this wait. On a disk that has no locks, they do not.
  static OpenFile lock_on(const std::string& folder, const std::function<void()>& before_waiting);

  bool is_open() const { return handle_ != none; }

  // How many bytes it read, which is 0 at the end, and -1 if it fails. Threads may share the file.
  int64_t read_at(uint64_t offset, std::span<char> room) const;
  bool write(std::string_view bytes) const;
  bool flush_to_disk() const;
  bool close();

 private:
  static constexpr intptr_t none = -1;
  explicit OpenFile(intptr_t handle) : handle_(handle) {}

  intptr_t handle_ = none;
};

// Up to so many bytes of a file's start. Empty if it cannot be read.
inline std::string start_of_file(const std::string& path, size_t most) {
  const OpenFile file = OpenFile::to_read(path);
  std::string bytes(most, '\0');
  size_t done = 0;
  for (int64_t got = 0; done < most && (got = file.read_at(done, std::span(bytes).subspan(done))) > 0;) done += got;
  bytes.resize(done);
  return bytes;
}

}  // namespace homcert
