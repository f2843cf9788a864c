#include "solver/lab/batch/files.hpp"

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "common/format/errors.hpp"
#include "common/format/file.hpp"
#include "common/io/atomic_file.hpp"
#include "common/io/paths.hpp"
#include "common/wording/message.hpp"

namespace homcert::batch {
namespace {

[[noreturn]] void fail(const std::string& path, const char* action) {
  const std::string cause = std::strerror(errno);
  throw Fault(about(path, std::string("cannot ") + action + ": " + cause));
}

}  // namespace

void create_folders(const std::string& folder) {
  for (size_t end = std::max<size_t>(root_size(folder), 1) - 1; end != std::string::npos;) {
    end = folder.find('/', end + 1);
    const std::string path = folder.substr(0, end);
    if (make_folder(path)) continue;
    const int cause = errno;
    if (kind_of(path) == FileKind::folder) continue;
    errno = cause;
    fail(path, "create this folder");
  }
}

std::vector<std::string> names_in(const std::string& folder) {
  std::optional<std::vector<std::string>> names = list_folder(folder);
  if (!names) fail(folder, "list this folder");
  std::ranges::sort(*names);
  return std::move(*names);
}

void remove_file(const std::string& path) {
  if (!remove_entry(path) && errno != ENOENT) fail(path, "remove it");
}

void remove_tree(const std::string& path) {
  const std::string entry = path.ends_with('/') ? path.substr(0, path.size() - 1) : path;
  if (status_of_entry(entry).kind != FileKind::folder) return remove_file(entry);
  for (const std::string& name : names_in(entry)) remove_tree(with_final_slash(entry) + name);
  if (!remove_empty_folder(entry)) fail(entry, "remove it");
}

void remove_unless_regular(const std::string& path) {
  if (has_entry(path) && !is_plain_file(path)) remove_file(path);
}

void move_file(const std::string& from, const std::string& to) {
  create_folders(to.substr(0, to.rfind('/')));
  if (rename_over(from, to)) return;
  if (errno != EXDEV) fail(from, "move it");
  remove_unless_regular(to);
  write_file_atomically(to, read_file(from));
  remove_file(from);
}

void prepare_folder(const std::string& folder) {
  create_folders(folder);
  if (!may_write_in(folder)) fail(folder, "write");
  const std::string prefix = folder + '/';
  for (const std::string& name : names_in(folder)) {
    if (is_staged_name(name)) remove_file(prefix + name);
  }
}

OpenFile lock_folder(const std::string& folder, const std::function<void()>& before_waiting) {
  create_folders(folder);
  OpenFile lock = OpenFile::lock_on(folder, before_waiting);
  if (!lock.is_open()) fail(folder, "open this folder");
  return lock;
}

}  // namespace homcert::batch
