// The bytes go to a nameless file, which the kernel discards however the process ends. Where there are none, as on NFS,
// macOS and Windows, they wait in memory. Either way a temporary name exists only from stage() on.
#include "common/io/atomic_file.hpp"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <random>

#include "common/format/errors.hpp"
#include "common/io/paths.hpp"
#include "common/platform/files.hpp"

namespace homcert {
namespace {

constexpr std::string_view staged_prefix = ".homcert-";

}  // namespace

void require_not_in_use(const std::string& path) {
  if (is_in_use(path)) throw InputError(path + ": cannot write: another program has it open; close it there first");
}

bool is_staged_name(std::string_view name) {
  return name.starts_with(staged_prefix) && std::ranges::count(name, '-') == 2 &&
         name.find_first_not_of("0123456789-", staged_prefix.size()) == std::string_view::npos;
}

AtomicFile::AtomicFile(std::string path) : path_(std::move(path)) {
  if (path_.empty()) throw InputError("the name of the output file is empty");
  const FileStatus status = status_of(path_);
  replaces_ = status.exists();
  if (!replaces_ && errno != ENOENT) fail();
  if (replaces_ && status.kind != FileKind::regular) {
    file_ = OpenFile::to_write(path_);
    if (!file_.is_open()) fail();
    return;
  }
  require_not_in_use(path_);
  if (replaces_ && !may_write(path_)) fail();
  permissions_ = status.permissions;
  if (!status_of(folder_of(path_) + '.').exists()) fail();
  target_ = landing_place(path_);
  const std::string folder = folder_of(target_) + '.';
  if (!may_write_in(folder)) fail();
  file_ = OpenFile::nameless(folder, permissions_);
}

AtomicFile::~AtomicFile() {
  file_ = {};
  if (!temporary_.empty()) remove_entry(temporary_);
}

void AtomicFile::write(std::string_view bytes) {
  if (!file_.is_open()) {
    held_ += bytes;
  } else if (!file_.write(bytes)) {
    fail();
  }
}

void AtomicFile::take_temporary_name() {
  std::random_device random;
  const std::string name =
      folder_of(target_) + std::string(staged_prefix) + std::to_string(random()) + '-' + std::to_string(random());
  if (file_.is_open()) {
    if (!file_.give_name(name)) fail();
  } else {
    file_ = OpenFile::created(name, permissions_);
    if (!file_.is_open()) fail();
  }
  temporary_ = name;
}

const std::string& AtomicFile::stage() {
  if (target_.empty() || std::exchange(is_staged_, true)) return temporary_;
  require_not_in_use(path_);
  take_temporary_name();
  if (!file_.write(held_)) fail();
  // The new bytes must be on the disk before the old ones go.
  if (replaces_ && !file_.flush_to_disk()) fail();
  if (!file_.close()) fail();
  return temporary_;
}

void AtomicFile::commit() {
  if (target_.empty()) return;
  const HeldSignals held;
  if (!rename_over(stage(), target_)) fail();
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
