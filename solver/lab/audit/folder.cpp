#include "solver/lab/audit/folder.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <vector>

#include "common/format/errors.hpp"
#include "common/format/file.hpp"
#include "common/io/paths.hpp"
#include "solver/lab/batch/files.hpp"
#include "solver/lab/batch/names.hpp"

namespace homcert::audit {
namespace {

// With a final slash. Empty if there is no such file.
std::string resolved(const std::string& path) {
  const std::unique_ptr<char, void (*)(void*)> real(realpath(path.c_str(), nullptr), std::free);
  if (!real) return "";
  const std::string text = real.get();
  return text == "/" ? text : text + '/';
}

}  // namespace

Folder::Folder(const std::string& path) : path_(path) {
  const std::string real_top = resolved(path);
  if (real_top.empty()) throw InputError(path + ": " + std::strerror(errno));
  if (batch::kind_of(path) != batch::FileKind::folder) throw InputError(path + ": it is not a folder");
  const std::string own_name = base_name(real_top.substr(0, real_top.size() - 1));
  entries_[""] = {own_name, real_top, true};
  list("", real_top);
  // A name sorts before all that lies in it, so this comes to each folder that it adds.
  for (auto next = std::next(entries_.begin()); next != entries_.end(); ++next) {
    if (!next->second.is_folder) continue;
    try {
      list(next->first, real_top);
    } catch (const InputError&) {
      left_out_.insert(next->first);
    }
  }
}

void Folder::list(const std::string& name, const std::string& real_top) {
  Entry& folder = entries_.at(name);
  const std::string prefix = name.empty() ? "" : name + '/';
  std::vector<Entry> found;
  for (const std::string& part : batch::names_in(folder.path)) {
    if (part == "." || part == "..") continue;
    Entry entry{prefix + part};
    entry.path = real_top + entry.name;
    struct stat status {};
    bool usable = lstat(entry.path.c_str(), &status) == 0;
    if (usable && S_ISLNK(status.st_mode)) {
      const bool inside = resolved(entry.path).starts_with(real_top);
      const bool has_target = stat(entry.path.c_str(), &status) == 0;
      // The readers of slices and sets open only regular files.
      if (!inside && has_target && S_ISREG(status.st_mode)) folder.near_way_out = true;
      usable = inside && has_target;
      if (usable && S_ISDIR(status.st_mode)) continue;  // it is listed under its own name
    }
    entry.is_folder = S_ISDIR(status.st_mode);
    if (!usable || !(entry.is_folder || S_ISREG(status.st_mode))) {
      left_out_.insert(entry.name);
      continue;
    }
    entry.bytes = entry.is_folder ? 0 : status.st_size;
    folder.bytes += entry.bytes;
    found.push_back(std::move(entry));
  }
  for (Entry& entry : found) {
    entry.near_way_out = folder.near_way_out && !entry.is_folder;
    entries_.emplace(entry.name, entry);
  }
}

const std::string& Folder::path_of(const std::string& name) const {
  if (has_file(name)) return entries_.at(name).path;
  const auto holds_it = [&](const std::string& other) { return name == other || name.starts_with(other + '/'); };
  throw InputError(name + (std::ranges::any_of(left_out_, holds_it)
                               ? " is not opened: it is a link out of the folder, or no regular file"
                               : " is missing"));
}

std::string Folder::read(const std::string& name) const { return read_file(path_of(name)); }

}  // namespace homcert::audit
