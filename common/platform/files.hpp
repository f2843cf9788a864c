// Questions about paths, and changes to folders. What returns false or nothing has set errno.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <utility>
#include <vector>

namespace homcert {

enum class FileKind { missing, regular, folder, other };
using FileIdentity = std::pair<uint64_t, uint64_t>;  // the same under each name of a file

struct FileStatus {
  FileKind kind = FileKind::missing;
  bool is_link = false, is_device = false;  // two of the other kinds
  FileIdentity identity = {};
  uint64_t size = 0;
  unsigned permissions = 0666;
  int64_t written = 0, changed = 0;  // when its bytes and its entry were, in units of the system's own

  bool exists() const { return kind != FileKind::missing; }
};

FileStatus status_of(const std::string& path);        // of what a link leads to
FileStatus status_of_entry(const std::string& path);  // of a link itself
FileStatus status_of_standard_input();

inline FileKind kind_of(const std::string& path) { return status_of(path).kind; }

inline std::optional<FileIdentity> identity_of(const std::string& path) {
  const FileStatus status = status_of(path);
  return status.exists() ? std::optional(status.identity) : std::nullopt;
}

// Whether anything has this name, even a dangling link.
inline bool has_entry(const std::string& path) { return status_of_entry(path).exists(); }

// A regular file, and no link to one.
inline bool is_plain_file(const std::string& path) { return status_of_entry(path).kind == FileKind::regular; }

bool may_read(const std::string& path);
bool may_write(const std::string& path);
bool may_write_in(const std::string& folder);

// Whether another program holds it open in a way that keeps it from being replaced, as Excel does on Windows.
bool is_in_use(const std::string& path);

// In no order, and without "." and "..".
std::optional<std::vector<std::string>> list_folder(const std::string& folder);

bool make_folder(const std::string& path);
bool remove_entry(const std::string& path);  // a file or a link
bool remove_empty_folder(const std::string& path);
bool rename_over(const std::string& from, const std::string& to);

std::string absolute_path(const std::string& path);

// Absolute, with no link, "." or ".." in the part that exists.
std::string resolved_path(const std::string& path);

// Where a file that is written under this name comes to lie: the absolute path, after all links, even a dangling one.
std::string landing_place(const std::string& path);

}  // namespace homcert
