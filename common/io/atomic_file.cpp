// The bytes go to a nameless file, which the kernel discards however the process ends. Where there are none, as on NFS
// and macOS, they wait in memory. Either way a temporary name exists only during commit(), with signals held back.
#include "common/io/atomic_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <csignal>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <random>

#include "common/format/errors.hpp"
#include "common/platform/nameless_file.hpp"

namespace homcert {
namespace {

class HeldSignals {
 public:
  HeldSignals() {
    sigset_t held;
    sigemptyset(&held);
    for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT}) sigaddset(&held, signal);
    pthread_sigmask(SIG_BLOCK, &held, &before_);
  }
  ~HeldSignals() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

 private:
  sigset_t before_{};
};

// With its final slash.
std::string folder_of(const std::string& path) {
  const size_t slash = path.rfind('/');
  return slash == std::string::npos ? "./" : path.substr(0, slash + 1);
}

std::string resolved(const std::string& path) {
  const std::unique_ptr<char, decltype(&std::free)> real(realpath(path.c_str(), nullptr), std::free);
  return real ? real.get() : path;
}

}  // namespace

AtomicFile::AtomicFile(std::string path) : path_(std::move(path)) {
  if (path_.empty()) throw InputError("the name of the output file is empty");
  struct stat status {};
  replaces_ = stat(path_.c_str(), &status) == 0;
  if (!replaces_ && errno != ENOENT) fail();
  if (replaces_ && !S_ISREG(status.st_mode)) {
    descriptor_ = open(path_.c_str(), O_WRONLY | O_CLOEXEC);
    if (descriptor_ < 0) fail();
    return;
  }
  if (replaces_ && access(path_.c_str(), W_OK) != 0) fail();
  if (replaces_) mode_ = status.st_mode & 0777;
  target_ = resolved(path_);
  open_beside_target();
}

AtomicFile::~AtomicFile() {
  if (descriptor_ >= 0) close(descriptor_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void AtomicFile::open_beside_target() {
  const std::string folder = folder_of(target_);
  if (access(folder.c_str(), W_OK | X_OK) != 0) fail();
  descriptor_ = open_nameless(folder, mode_);
}

void AtomicFile::write(std::string_view bytes) {
  if (descriptor_ < 0) {
    held_ += bytes;
  } else {
    flush(bytes);
  }
}

void AtomicFile::flush(std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t written = ::write(descriptor_, bytes.data(), bytes.size());
    if (written < 0 && errno != EINTR) fail();
    if (written > 0) bytes.remove_prefix(written);
  }
}

void AtomicFile::take_temporary_name() {
  const std::string name =
      folder_of(target_) + ".homcert-" + std::to_string(getpid()) + '-' + std::to_string(std::random_device()());
  if (descriptor_ >= 0) {
    if (!give_name(descriptor_, name)) fail();
  } else {
    descriptor_ = open(name.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, mode_);
    if (descriptor_ < 0) fail();
  }
  temporary_ = name;
}

void AtomicFile::commit() {
  if (target_.empty()) return;
  const HeldSignals held;
  take_temporary_name();
  flush(held_);
  // The new bytes must be on the disk before the old ones go.
  if (replaces_ && fsync(descriptor_) != 0) fail();
  if (close(std::exchange(descriptor_, -1)) != 0) fail();
  if (std::rename(temporary_.c_str(), target_.c_str()) != 0) fail();
  temporary_.clear();
}

void AtomicFile::fail() const { throw InputError(path_ + ": cannot write: " + std::strerror(errno)); }

void write_file_atomically(const std::string& path, std::string_view bytes) {
  AtomicFile file(path);
  file.write(bytes);
  file.commit();
}

void require_not_an_input(const std::string& output, const std::vector<std::string>& inputs) {
  struct stat written {};
  if (stat(output.c_str(), &written) != 0 || !S_ISREG(written.st_mode)) return;
  for (const std::string& input : inputs) {
    struct stat read {};
    if (stat(input.c_str(), &read) == 0 && read.st_dev == written.st_dev && read.st_ino == written.st_ino) {
      throw InputError(output + ": is also an input; choose another name for the output");
    }
  }
}

}  // namespace homcert
