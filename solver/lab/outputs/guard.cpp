#include "solver/lab/outputs/guard.hpp"

#include <cerrno>
#include <cstring>

#include "common/format/errors.hpp"
#include "common/format/file.hpp"
#include "common/format/reader.hpp"
#include "common/image/ome_set.hpp"
#include "common/image/slice_names.hpp"
#include "common/io/paths.hpp"
#include "common/wording/message.hpp"

namespace homcert::outputs {
namespace {

bool has_slice_name(const std::string& path) {
  const std::string name = base_name(path);
  return !name.starts_with('.') && image::has_image_extension(name);
}

std::vector<Source> sources_recorded_in(const std::string& path) try {
  if (kind_of(path) != FileKind::regular || !is_of_kind(path, Kind::certificate)) return {};
  const std::string bytes = read_file(path);
  Budget budget = Budget::for_file(bytes.size());
  return std::move(Reader(bytes, budget).head().sources);
} catch (const std::runtime_error&) {
  return {};  // the run will say what is wrong with it
}

[[noreturn]] void refuse_twice(const std::string& path) {
  throw InputError(path + ": is named for two outputs; give each its own name");
}

}  // namespace

Guard::Guard(std::vector<std::string> inputs, bool overwrite) : inputs_(std::move(inputs)), overwrite_(overwrite) {
  for (const std::string& path : inputs_) {
    if (path == "-") read_.insert(status_of_standard_input().identity);
    add_input(path);
    const FileStatus status = status_of(path);
    if (status.kind != FileKind::folder) continue;
    folders_.emplace(status.identity, path);
    // The run itself will report a folder that cannot be read.
    for (const std::string& name : list_folder(path).value_or(std::vector<std::string>())) {
      const std::string entry = with_final_slash(path) + name;
      const bool is_file = kind_of(entry) == FileKind::regular;
      if (is_file && (has_slice_name(entry) || looks_like_image(first_bytes(entry)))) add_input(entry);
    }
  }
}

void Guard::add_input(const std::string& path) {
  for (const FileStatus& status : {status_of(path), status_of_entry(path)}) {
    if (status.exists()) read_.insert(status.identity);
  }
}

// This reads every input, and so waits until a file is in the way that could be such a member.
void Guard::add_members_of_sets() {
  if (std::exchange(has_members_, true)) return;
  for (const std::string& path : inputs_) {
    if (kind_of(path) != FileKind::regular) continue;
    try {
      for (const FileBytes& member : read_ome_set(open_file(path))) add_input(member.name);
    } catch (const InputError&) {
      // The run cannot read this input either, and says why.
    }
  }
}

// A copy under another name is the user's to replace.
void Guard::require_no_recorded_source(const std::string& path, const std::string& place) {
  if (!recorded_) {
    recorded_.emplace();
    for (const std::string& input : inputs_)
      std::ranges::move(sources_recorded_in(input), std::back_inserter(*recorded_));
  }
  for (const Source& source : *recorded_) {
    const std::string name = name_key(base_name(source.name));
    const bool has_its_name = name == name_key(base_name(path)) || name == name_key(base_name(place));
    if (has_its_name && open_file(place).sha256() == source.sha256) {
      throw Fault(about(path, coded("replaces_source")));
    }
  }
}

void Guard::require_no_input(const std::string& path, FileIdentity identity) const {
  if (read_.contains(identity))
    throw InputError(path + ": is also an input; it is a source of this result, so choose another name for the output");
}

// A certificate would no longer match its folder.
void Guard::require_no_new_slice(const std::string& path, const std::string& place, Kind kind) const {
  if (kind != Kind::labels && !has_slice_name(place)) return;
  const std::optional<FileIdentity> folder = identity_of(folder_of(place));
  if (!folder || !folders_.contains(*folder)) return;
  throw InputError(path + ": is among the slices of " + folders_.at(*folder) + "; choose another folder");
}

void Guard::admit(const std::string& path, Kind kind) {
  if (path.empty()) throw InputError("the name of the output file is empty");
  const FileStatus status = status_of(path);
  if (status.is_device) return;  // such as /dev/null, which can take any number of outputs
  const std::string place = landing_place(path);
  require_no_new_slice(path, place, kind);
  if (!status.exists()) {
    if (!new_places_.insert(name_key(place)).second) refuse_twice(path);
    return;
  }
  if (status.kind == FileKind::folder) throw InputError(path + ": cannot write: Is a directory");
  const bool is_file = status.kind == FileKind::regular;
  if (!read_.contains(status.identity)) require_not_in_use(path);
  const bool is_foreign = is_file && status.size > 0 && !is_of_kind(place, kind);
  if (is_foreign) add_members_of_sets();
  require_no_input(path, status.identity);
  if (is_foreign || (kind == Kind::labels && is_file)) require_no_recorded_source(path, place);
  if (!written_.insert(status.identity).second) refuse_twice(path);
  if (is_foreign && !overwrite_) {
    throw Fault(about(path, coded("replaces_other_kind", {{"kind", name_of(kind)}})));
  }
}

void Guard::spare(const std::string& path) const {
  if (const FileStatus status = status_of_entry(path); status.exists()) require_no_input(path, status.identity);
}

std::string place_in(const std::string& folder, const std::string& name) {
  if (!make_folder(folder) && errno != EEXIST) {
    throw InputError(folder + ": cannot make this folder: " + std::strerror(errno));
  }
  return folder + (folder.ends_with('/') ? "" : "/") + name;
}

}  // namespace homcert::outputs
