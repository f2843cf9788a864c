#include "solver/lab/audit/originals.hpp"

#include <unistd.h>

#include <algorithm>

#include "common/format/file.hpp"
#include "common/format/printable.hpp"
#include "common/image/disk_file.hpp"
#include "common/recipe/inputs.hpp"
#include "solver/lab/batch/files.hpp"
#include "solver/lab/report/report.hpp"

namespace homcert::audit {
namespace {

// A batch records its names as they are shown. What leads up to a shared folder says nothing of the file.
std::string comparable(const std::string& path) {
  std::string text = '/' + printable(path) + '/';
  for (const std::string_view idle : {"/./", "//"}) {
    for (size_t at = 0; (at = text.find(idle)) != std::string::npos;) text.replace(at, idle.size(), "/");
  }
  const size_t up = text.rfind("/../");
  return up == std::string::npos ? text : text.substr(up + 3);
}

// A TIFF or an XML file may be part of an OME-TIFF set.
bool may_have_companions(const Entry& file) {
  const std::string start = batch::first_bytes(file.path);
  return start.starts_with("II") || start.starts_with("MM") || start.find("<?xml") < 4 ||
         start.find("OME") != std::string::npos;
}

bool names_other_files(const Entry& file) {
  const std::string bytes = read_file(file.path);
  const std::string itself = "FileName=\"" + report::base_name(file.name) + '"';
  for (size_t at = 0; (at = bytes.find("FileName", at)) != std::string::npos; ++at) {
    if (bytes.compare(at, itself.size(), itself) != 0) return true;
  }
  return bytes.find("MetadataFile") != std::string::npos;
}

// As a certificate may record it. There is none where reading it as a source could follow a link to the outside.
std::vector<std::string> source_hashes(const Entry& entry) {
  std::vector<std::string> hashes;
  // Sources are held whole, and the search must outlive a folder that holds a whole study.
  const bool fits = entry.bytes / sysconf(_SC_PAGESIZE) < static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES)) / 2;
  try {
    const bool several_files = entry.is_folder || may_have_companions(entry);
    if (several_files && entry.near_way_out && (entry.is_folder || !fits || names_other_files(entry))) return {};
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

bool is_named(const std::string& path, const std::string& name) {
  const std::string one = comparable(path), other = comparable(name);
  return one.size() > 1 && other.size() > 1 && (one.ends_with(other) || other.ends_with(one));
}

Originals::Originals(const std::string& path) : folder_(path) {
  in_order_.reserve(folder_.entries().size());
  for (const auto& [name, entry] : folder_.entries()) {
    by_last_part_.emplace(printable(report::base_name(entry.name)), &entry);
    in_order_.push_back(&entry);
  }
  std::ranges::stable_sort(in_order_, {}, [](const Entry* entry) { return std::pair(entry->is_folder, entry->bytes); });
}

bool Originals::has_hash(const Entry& entry, const std::string& sha256) const {
  std::unique_lock lock(mutex_);
  if (!hashes_.contains(entry.path)) {
    lock.unlock();
    std::vector<std::string> hashes = source_hashes(entry);
    lock.lock();
    hashes_.emplace(entry.path, std::move(hashes));
  }
  return std::ranges::count(hashes_.at(entry.path), sha256) > 0;
}

bool Originals::has_path(const std::string& name) const {
  const auto [first, last] = by_last_part_.equal_range(printable(report::base_name(name)));
  return std::any_of(first, last, [&](const auto& item) {
    return item.second->name.find('/') != std::string::npos && is_named(item.second->name, name);
  });
}

const Entry& Originals::find(const std::string& name, const std::string& sha256) const {
  // Of "a.tif", "control/a.tif" and "old/control/a.tif", only the second bears the name "control/a.tif".
  const std::string wanted = comparable(name);
  const auto fit = [&](const Entry* entry) {
    const std::string own = comparable(entry->name);
    return own == wanted && wanted.find('/', 1) + 1 < wanted.size() ? SIZE_MAX : std::min(own.size(), wanted.size());
  };
  std::vector<const Entry*> namesakes;
  const auto [first, last] = by_last_part_.equal_range(printable(report::base_name(name)));
  for (auto next = first; next != last; ++next) {
    if (is_named(next->second->name, name)) namesakes.push_back(next->second);
  }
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
    throw Rejection("source", usurper->name + " is not the file that was counted as " + name + ": " +
                                  (found == in_order_.end() ? "no file here has that one's SHA-256, " + sha256
                                                            : "that one is now called " + (*found)->name));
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
