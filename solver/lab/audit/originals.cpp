#include "solver/lab/audit/originals.hpp"

#include <algorithm>

#include "common/image/disk_file.hpp"
#include "common/image/ome_set.hpp"
#include "common/io/paths.hpp"
#include "common/platform/machine.hpp"
#include "common/recipe/inputs.hpp"
#include "solver/lab/report/report.hpp"

namespace homcert::audit {
namespace {

// A TIFF or an XML file may be part of an OME-TIFF set.
bool may_have_companions(const Entry& file) {
  const std::string start = first_bytes(file.path);
  return start.starts_with("II") || start.starts_with("MM") || start.find("<?xml") < 4 ||
         start.find("OME") != std::string::npos;
}

// Throws InputError if the file's set has a member that the audit may not open.
void require_set_inside(const Entry& file, const Folder& folder) {
  const std::string beside = folder_of(file.name);
  read_ome_set(open_file(file.path), [&](const std::string& member) { return folder.has_file(beside + member); });
}

// As a certificate may record it. There is none where reading it as a source could follow a link to the outside.
std::vector<std::string> source_hashes(const Entry& entry, const Folder& folder) {
  std::vector<std::string> hashes;
  // Sources are held whole, and the search must outlive a folder that holds a whole study.
  const bool fits = entry.bytes < bytes_of_memory() / 2;
  try {
    const bool several_files = entry.is_folder || may_have_companions(entry);
    if (several_files && entry.near_way_out && (entry.is_folder || !fits)) return {};
    if (entry.near_way_out && fits) require_set_inside(entry, folder);
    if (!entry.is_folder) hashes.push_back(DiskFile(entry.path, entry.bytes).sha256());
    if (several_files && fits) {
      const Input input = read_input(entry.path, 1);
      if (input.is_folder || input.files.size() > 1) hashes.push_back(input.sha256.get());
    }
  } catch (const std::runtime_error&) {
    // What cannot be read as a source is not the one that is sought.
  }
  return hashes;
}

}  // namespace

Originals::Originals(const std::string& path) : folder_(path) {
  in_order_.reserve(folder_.entries().size());
  for (const auto& [name, entry] : folder_.entries()) {
    by_last_part_.emplace(as_read(base_name(entry.name)), &entry);
    in_order_.push_back(&entry);
  }
  std::ranges::stable_sort(in_order_, {}, [](const Entry* entry) { return std::pair(entry->is_folder, entry->bytes); });
}

bool Originals::has_hash(const Entry& entry, const std::string& sha256) const {
  std::unique_lock lock(mutex_);
  if (!hashes_.contains(entry.path)) {
    lock.unlock();
    std::vector<std::string> hashes = source_hashes(entry, folder_);
    lock.lock();
    hashes_.emplace(entry.path, std::move(hashes));
  }
  return std::ranges::count(hashes_.at(entry.path), sha256) > 0;
}

std::vector<const Entry*> Originals::namesakes_of(const std::string& name) const {
  std::vector<const Entry*> namesakes;
  const auto [first, last] = by_last_part_.equal_range(as_read(base_name(name)));
  for (auto next = first; next != last; ++next) {
    const std::string& own = next->second->name;
    if (is_named(own, name) || is_named(as_read(own), as_read(name))) namesakes.push_back(next->second);
  }
  return namesakes;
}

bool Originals::has_path(const std::string& name) const {
  return std::ranges::any_of(namesakes_of(name),
                             [](const Entry* entry) { return entry->name.find('/') != std::string::npos; });
}

const Entry& Originals::find(const std::string& name, const std::string& sha256) const {
  // Of "a.tif", "control/a.tif" and "old/control/a.tif", only the second bears the name "control/a.tif".
  // Of "a.tif" and "A.tif", only the first bears the name "a.tif".
  const std::string wanted = as_read(name);
  const auto fit = [&](const Entry* entry) {
    const std::string own = as_read(entry->name);
    const bool whole_path = own == wanted && wanted.find('/', 1) + 1 < wanted.size();
    return std::pair(whole_path ? SIZE_MAX : std::min(own.size(), wanted.size()), is_named(entry->name, name));
  };
  std::vector<const Entry*> namesakes = namesakes_of(name);
  std::ranges::stable_sort(namesakes, std::greater(), fit);
  const Entry* usurper = nullptr;
  for (const Entry* entry : namesakes) {
    if (usurper != nullptr && fit(entry) < fit(usurper)) break;
    if (has_hash(*entry, sha256)) return *entry;
    const std::lock_guard lock(mutex_);
    if (usurper == nullptr && !hashes_.at(entry->path).empty()) usurper = entry;
  }

  const auto found = std::ranges::find_if(in_order_, [&](const Entry* entry) { return has_hash(*entry, sha256); });
  if (usurper != nullptr) {
    throw Rejection("source", spelled_out(usurper->name) + " is not the file that was counted as " + spelled_out(name) +
                                  ": " +
                                  (found == in_order_.end() ? "no file here has that one's SHA-256, " + sha256
                                                            : "that one is now called " + spelled_out((*found)->name)));
  }
  if (found != in_order_.end()) return **found;
  std::string message = name + " is not under " + folder_.path() + ": nothing there has the SHA-256 " + sha256;
  if (!folder_.left_out().empty()) {
    message += ". Links out of that folder, pipes and unreadable folders were not opened, such as " +
               *folder_.left_out().begin();
  }
  throw InputError(message);
}

}  // namespace homcert::audit
