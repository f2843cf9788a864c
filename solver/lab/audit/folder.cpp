#include "solver/lab/audit/folder.hpp"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <vector>

#include "common/format/errors.hpp"
#include "common/format/file.hpp"
#include "common/io/paths.hpp"
#include "solver/lab/batch/files.hpp"
#include "solver/lab/batch/names.hpp"

namespace homcert::audit {
namespace {

std::string resolved(const std::string& path) { return with_final_slash(resolved_path(path)); }

}  // namespace

Folder::Folder(const std::string& path) : path_(path) {
  if (!status_of(path).exists()) throw InputError(path + ": " + std::strerror(errno));
  const std::string real_top = resolved(path);
  if (kind_of(path) != FileKind::folder) throw InputError(path + ": it is not a folder");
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
    Entry entry{prefix + part};
    entry.path = real_top + entry.name;
    FileStatus status = status_of_entry(entry.path);
    bool usable = status.exists();
    if (status.is_link) {
      const bool inside = resolved(entry.path).starts_with(real_top);
      status = status_of(entry.path);
      // The readers of slices and sets open only regular files.
      if (!inside && status.kind == FileKind::regular) folder.near_way_out = true;
      usable = inside && status.exists();
      if (usable && status.kind == FileKind::folder) continue;  // it is listed under its own name
    }
    entry.is_folder = status.kind == FileKind::folder;
    if (!usable || !(entry.is_folder || status.kind == FileKind::regular)) {
      left_out_.insert(entry.name);
      continue;
    }
    entry.bytes = entry.is_folder ? 0 : status.size;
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
