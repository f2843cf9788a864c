#include "solver/web/dropped.hpp"

#include <algorithm>

#include "common/format/file.hpp"
#include "common/io/paths.hpp"
#include "common/io/words.hpp"
#include "solver/lab/audit/folder.hpp"
#include "solver/lab/batch/files.hpp"
#include "solver/lab/batch/record.hpp"
#include "solver/lab/outputs/kind.hpp"
#include "solver/web/zip_archive.hpp"

namespace homcert::web {
namespace {

using outputs::is_of_kind, outputs::Kind;

void unpack_zips(const std::string& folder) {
  const std::string prefix = folder + '/';
  for (const std::string& name : batch::names_in(folder)) {
    const std::string archive = prefix + name;
    if (!lower_case(name).ends_with(".zip") || !batch::is_plain_file(archive)) continue;
    std::string target = archive.substr(0, archive.size() - 4);
    while (batch::has_entry(target)) target += "-unpacked";
    if (unpack_zip(archive, target)) batch::remove_file(archive);
  }
}

// A batch that has lost a part is still one, so that its audit says what is missing.
bool is_batch(const audit::Folder& all, const std::string& name) {
  const std::string prefix = name.empty() ? "" : name + '/';
  const auto holds = [&](const char* file, Kind kind) {
    return all.has_file(prefix + file) && is_of_kind(all.path_of(prefix + file), kind);
  };
  return holds(batch::record_name, Kind::batch_record) || holds(batch::index_name, Kind::index) ||
         (all.has_file(prefix + batch::table_name) && all.entries().contains(prefix + "certificates"));
}

// A damaged result must be rejected, and not taken for an original.
bool is_certificate(const audit::Entry& file) {
  const std::string name = lower_case(file.name);
  return name.ends_with(".hcert") || is_of_kind(file.path, Kind::certificate) ||
         (name.ends_with(".json") && read_file(file.path).find("\"homcert\"") != std::string::npos);
}

std::vector<std::string>& list_for(const audit::Entry& file, Dropped& dropped) {
  const std::string name = lower_case(file.name);
  if (is_of_kind(file.path, Kind::report)) return dropped.reports;
  if (name.ends_with(".html") || name.ends_with(".htm")) {
    // A folder of a paper's data may hold any page, such as homcert's own.
    const bool is_meant = name.find('/') == std::string::npos && !is_of_kind(file.path, Kind::tuning_report);
    return is_meant ? dropped.reports : dropped.other_pages;
  }
  if (name.ends_with(".json") && is_of_kind(file.path, Kind::recipe)) return dropped.recipes;
  return is_certificate(file) ? dropped.certificates : dropped.originals;
}

}  // namespace

Dropped sort_dropped(const std::string& folder) {
  unpack_zips(folder);
  const audit::Folder all(folder);
  Dropped dropped{folder};
  for (const auto& listed : all.entries()) {
    const std::string& name = listed.first;
    const audit::Entry& entry = listed.second;
    // Among loose files, only those of the batch are its own.
    const auto holds_it = [&](const std::string& batch) {
      if (!batch.empty()) return name.starts_with(batch + '/');
      return name == batch::index_name || name.starts_with("certificates/") || name.starts_with("reports/");
    };
    if (std::ranges::any_of(dropped.batches, holds_it) || base_name(name).starts_with('.')) continue;
    if (!entry.is_folder) list_for(entry, dropped).push_back(name);
    if (entry.is_folder && is_batch(all, name)) dropped.batches.push_back(name);
  }
  return dropped;
}

}  // namespace homcert::web
