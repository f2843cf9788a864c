// The bytes go to a nameless file, which the kernel discards however the process ends. Where there are none, as on NFS
// and macOS, they wait in memory. Either way a temporary name exists only from stage() on.
#include "common/io/atomic_file.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <filesystem>
#include <random>

#include "common/format/errors.hpp"
#include "common/io/paths.hpp"
#include "common/platform/nameless_file.hpp"

namespace homcert {
namespace {

constexpr std::string_view staged_prefix = ".homcert-";

void hold_signals(sigset_t* before) {
  sigset_t held;
  sigemptyset(&held);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT}) sigaddset(&held, signal);
  pthread_sigmask(SIG_BLOCK, &held, before);
}

}  // namespace

HeldSignals::HeldSignals() { hold_signals(&before_); }
HeldSignals::~HeldSignals() { pthread_sigmask(SIG_SETMASK, &before_, nullptr); }
void hold_signals_until_exit() { hold_signals(nullptr); }

std::string landing_place(const std::string& path) {
  namespace fs = std::filesystem;
  constexpr int most_links = 40;
  std::error_code error;
  fs::path place = fs::absolute(path, error);
  for (int links = 0; links < most_links && fs::is_symlink(place, error); ++links) {
    place = place.parent_path() / fs::read_symlink(place, error);
  }
  const fs::path real = fs::weakly_canonical(place, error);
  return error ? path : real.string();
}

bool is_staged_name(std::string_view name) {
  return name.starts_with(staged_prefix) && std::ranges::count(name, '-') == 2 &&
         name.find_first_not_of("0123456789-", staged_prefix.size()) == std::string_view::npos;
}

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
  if (access((folder_of(path_) + '.').c_str(), X_OK) != 0) fail();
  target_ = landing_place(path_);
  open_beside_target();
}

AtomicFile::~AtomicFile() {
  if (descriptor_ >= 0) close(descriptor_);
  if (!temporary_.empty()) unlink(temporary_.c_str());
}

void AtomicFile::open_beside_target() {
  const std::string folder = folder_of(target_) + '.';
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
  const std::string name = folder_of(target_) + std::string(staged_prefix) + std::to_string(getpid()) + '-' +
                           std::to_string(std::random_device()());
  if (descriptor_ >= 0) {
    if (!give_name(descriptor_, name)) fail();
  } else {
    descriptor_ = open(name.c_str(), O_CREAT | O_EXCL | O_WRONLY | O_CLOEXEC, mode_);
    if (descriptor_ < 0) fail();
  }
  temporary_ = name;
}

const std::string& AtomicFile::stage() {
  if (target_.empty() || std::exchange(is_staged_, true)) return temporary_;
  take_temporary_name();
  flush(held_);
  // The new bytes must be on the disk before the old ones go.
  if (replaces_ && fsync(descriptor_) != 0) fail();
  if (close(std::exchange(descriptor_, -1)) != 0) fail();
  return temporary_;
}

void AtomicFile::commit() {
  if (target_.empty()) return;
  const HeldSignals held;
  if (std::rename(stage().c_str(), target_.c_str()) != 0) fail();
  temporary_.clear();
}

void AtomicFile::fail() const { throw InputError(path_ + ": cannot write: " + std::strerror(errno)); }

void write_file_atomically(const std::string& path, std::string_view bytes) {
  AtomicFile file(path);
  file.write(bytes);
  file.commit();
}

void commit_together(std::deque<AtomicFile>& files) {
  const HeldSignals held;
  for (AtomicFile& file : files) file.stage();
  for (AtomicFile& file : files) file.commit();
}

}  // namespace homcert
