#include "common/platform/files.hpp"

#include <dirent.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <cstdio>
#include <filesystem>
#include <string_view>

namespace homcert {
namespace {

namespace fs = std::filesystem;

FileStatus status_by(const auto& call) {
  struct stat found {};
  if (call(&found) != 0) return {};
#ifdef __APPLE__
  const timespec written = found.st_mtimespec;
#else
  const timespec written = found.st_mtim;
#endif
  const mode_t mode = found.st_mode;
  const FileKind kind = S_ISREG(mode) ? FileKind::regular : S_ISDIR(mode) ? FileKind::folder : FileKind::other;
  return {.kind = kind,
          .is_link = S_ISLNK(mode),
          .is_device = S_ISCHR(mode),
          .identity = {found.st_dev, found.st_ino},
          .size = static_cast<uint64_t>(found.st_size),
          .permissions = mode & 0777U,
          .written = static_cast<int64_t>(uint64_t{1'000'000'000} * written.tv_sec + written.tv_nsec),
          .changed = found.st_ctime};
}

}  // namespace

FileStatus status_of(const std::string& path) {
  return status_by([&](struct stat* found) { return stat(path.c_str(), found); });
}

FileStatus status_of_entry(const std::string& path) {
  return status_by([&](struct stat* found) { return lstat(path.c_str(), found); });
}

FileStatus status_of_standard_input() {
  return status_by([](struct stat* found) { return fstat(STDIN_FILENO, found); });
}

bool may_read(const std::string& path) { return access(path.c_str(), R_OK) == 0; }
bool may_write(const std::string& path) { return access(path.c_str(), W_OK) == 0; }
bool may_write_in(const std::string& folder) { return access(folder.c_str(), W_OK | X_OK) == 0; }
bool is_in_use(const std::string& /*path*/) { return false; }

std::optional<std::vector<std::string>> list_folder(const std::string& folder) {
  DIR* const listing = opendir(folder.c_str());
  if (listing == nullptr) return std::nullopt;
  std::vector<std::string> names;
  for (errno = 0; const dirent* entry = readdir(listing); errno = 0) {
    const std::string_view name = entry->d_name;
    if (name != "." && name != "..") names.emplace_back(name);
  }
  const int cause = errno;
  closedir(listing);
  errno = cause;
  if (cause != 0) return std::nullopt;
  return names;
}

bool make_folder(const std::string& path) { return mkdir(path.c_str(), 0777) == 0; }
bool remove_entry(const std::string& path) { return unlink(path.c_str()) == 0; }
bool remove_empty_folder(const std::string& path) { return rmdir(path.c_str()) == 0; }
bool rename_over(const std::string& from, const std::string& to) { return std::rename(from.c_str(), to.c_str()) == 0; }

std::string absolute_path(const std::string& path) {
  std::error_code error;
  const fs::path full = fs::absolute(path, error);
  return error ? path : full.string();
}

std::string resolved_path(const std::string& path) {
  std::error_code error;
  const fs::path full = absolute_path(path), real = fs::weakly_canonical(full, error);
  return error ? full.lexically_normal() : real;
}

std::string landing_place(const std::string& path) {
  constexpr int most_links = 40;
  std::error_code error;
  fs::path place = absolute_path(path);
  for (int links = 0; links < most_links && fs::is_symlink(place, error); ++links) {
    place = place.parent_path() / fs::read_symlink(place, error);
  }
  const fs::path real = fs::weakly_canonical(place, error);
  return error ? path : real.string();
}

}  // namespace homcert
