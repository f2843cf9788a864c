#include "solver/lab/view/output_folder.hpp"

#include <sstream>
#include "common/format/file.hpp"
#include "common/io/atomic_file.hpp"
#include "common/io/paths.hpp"
#include "solver/lab/batch/files.hpp"
#include "solver/lab/view/collection.hpp"

namespace homcert::view {
namespace {

// And all that is in it.
void require_plain(const std::string& path) {
  const FileKind kind = status_of_entry(path).kind;
  if (kind == FileKind::other) {
    throw InputError(path + ": it is a link or a device, which could lead out of the output folder; remove it");
  }
  if (kind != FileKind::folder) return;
  for (const std::string& name : batch::names_in(path)) require_plain(with_final_slash(path) + name);
}

std::string numbered(const std::string& stem, size_t number) {
  return number == 1 ? stem : stem + '-' + std::to_string(number);
}

}  // namespace

OutputFolder::OutputFolder(const std::string& path, std::vector<std::string> sources, bool overwrite)
    : path_(as_operand(path) + (path.ends_with('/') ? "" : "/")), sources_(std::move(sources)), overwrite_(overwrite) {
  if (path.empty()) throw InputError("the name of the output folder is empty");
  const FileKind kind = kind_of(path);
  if (kind != FileKind::missing && kind != FileKind::folder) {
    throw InputError(path + ": it is no folder; choose another with --output");
  }
}

bool OutputFolder::is_writable() const {
  std::string nearest = absolute_path(path_);
  while (kind_of(nearest) == FileKind::missing && nearest.size() > root_size(nearest)) {
    // A file is found only without a slash after its name.
    nearest.resize(nearest.ends_with('/') ? nearest.size() - 1 : folder_of(nearest).size());
  }
  return kind_of(nearest) == FileKind::folder && may_write_in(nearest);
}

bool OutputFolder::has(const std::string& name) const { return has_entry(path_of(name)); }

std::string OutputFolder::free_stem(const std::string& stem, const std::vector<std::string>& endings) const {
  size_t number = 1;
  while (std::ranges::any_of(endings, [&](const std::string& end) { return has(numbered(stem, number) + end); })) {
    ++number;
  }
  return numbered(stem, number);
}

void OutputFolder::prepare(const std::string& name) const {
  batch::create_folders(path_);
  require_plain(path_of(name));
}

std::string OutputFolder::keep_together(const std::string& stem, const std::vector<FileContent>& contents) {
  const std::lock_guard lock(mutex_);
  for (size_t number = 1;; ++number) {
    std::string chosen = numbered(stem, number);
    const auto is_free_or_same = [&](const FileContent& content) {
      const std::string path = path_of(chosen + content.ending);
      const bool may_match = is_plain_file(path) && status_of(path).size == content.bytes.size();
      return !has(chosen + content.ending) || (may_match && read_file(path) == content.bytes);
    };
    if (!std::ranges::all_of(contents, is_free_or_same)) continue;
    for (const FileContent& content : contents) {
      if (has(chosen + content.ending)) continue;
      prepare(chosen + content.ending);
      write_file_atomically(path_of(chosen + content.ending), content.bytes);
    }
    return chosen;
  }
}

void OutputFolder::publish(const std::string& name) {
  const std::lock_guard lock(mutex_);
  published_.insert(name);
}

std::optional<std::string> OutputFolder::read_published(const std::string& path) const {
  {
    const std::lock_guard lock(mutex_);
    if (!published_.contains(path.substr(0, path.find('/')))) return std::nullopt;
  }
  std::string reached = path_;
  std::istringstream steps(path);
  for (std::string step; std::getline(steps, step, '/');) {
    reached = with_final_slash(reached).append(step);
    // On Windows a backslash would be a further step.
    if (step.starts_with('.') || with_slashes(step) != step || status_of_entry(reached).is_link) return std::nullopt;
  }
  if (path.ends_with('/') || !is_plain_file(reached)) return std::nullopt;
  return read_file(reached);
}

}  // namespace homcert::view
