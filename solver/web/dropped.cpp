#include "solver/web/dropped.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "common/format/errors.hpp"
#include "common/format/file.hpp"
#include "common/format/printable.hpp"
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

bool is_zip(const std::string& name) { return lower_case(name).ends_with(".zip"); }

bool is_page(const std::string& name) {
  return lower_case(name).ends_with("html") || lower_case(name).ends_with(".htm");
}

// The page puts a drop in such a folder if its names are taken.
bool was_given_alone(const std::string& name) {
  return std::ranges::count(name, '/') == (name.starts_with("added-") ? 1 : 0);
}

bool is_roi_set(const std::string& path) try {
  return std::ranges::all_of(names_in_zip(path), [](const std::string& name) { return name.ends_with(".roi"); });
} catch (const InputError&) {
  return false;
}

// A zip of images within a folder is mostly a copy of that folder's own.
bool is_to_unpack(const audit::Entry& file, const std::string& path) {
  if (file.is_folder || !is_zip(file.name) || is_roi_set(path)) return false;
  const auto may_be_result = [](const std::string& name) {
    return is_page(name) || is_zip(name) || name.ends_with(".hcert") || name.ends_with(batch::table_name);
  };
  return was_given_alone(file.name) || std::ranges::any_of(names_in_zip(path), may_be_result);
}

void unpack_zips(Dropped& dropped) {
  constexpr int deepest = 3;
  uint64_t room = 2ULL << 30;  // what is unpacked is held in the browser's memory
  std::set<std::string> seen;
  for (int depth = 0; depth < deepest; ++depth) {
    const audit::Folder all(dropped.folder);
    for (const auto& [name, entry] : all.entries()) {
      const std::string archive = dropped.path_of(name);
      try {
        if (!seen.insert(name).second || !is_to_unpack(entry, archive)) continue;
        std::string target = archive.substr(0, archive.size() - 4);
        while (has_entry(target)) target += "-unpacked";
        unpack_zip(archive, target, room);
        batch::remove_file(archive);
      } catch (const Failure& failure) {
        dropped.faults.push_back(printable(failure.what()));
      }
    }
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

bool is_part_of_batch(const std::string& name) {
  const auto parts = std::to_array<std::string_view>({batch::index_name, batch::record_name, batch::table_name,
                                                      batch::roi_table_name, batch::comparison_name, "bars",
                                                      "certificates", "labels", "objects", "pinned", "reports"});
  return std::ranges::count(parts, name.substr(0, name.find('/'))) > 0;
}

// A damaged result must be rejected, and not taken for an original.
bool is_certificate(const audit::Entry& file) {
  const std::string name = lower_case(file.name);
  return name.ends_with(".hcert") || is_of_kind(file.path, Kind::certificate) ||
         (name.ends_with(".json") && read_file(file.path).find("\"homcert\"") != std::string::npos);
}

// A folder of a paper's data may hold any page, such as homcert's own.
bool is_meant_as_report(const audit::Entry& page) {
  if (is_of_kind(page.path, Kind::tuning_report)) return false;
  return was_given_alone(page.name) || read_file(page.path).find("homcert report") != std::string::npos;
}

std::vector<std::string>& list_for(const audit::Entry& file, Dropped& dropped) {
  if (is_of_kind(file.path, Kind::report)) return dropped.reports;
  if (is_page(file.name)) return is_meant_as_report(file) ? dropped.reports : dropped.others;
  if (is_zip(file.name)) return is_roi_set(file.path) ? dropped.originals : dropped.others;
  if (lower_case(file.name).ends_with(".json") && is_of_kind(file.path, Kind::recipe)) return dropped.recipes;
  if (is_certificate(file)) return dropped.certificates;
  return base_name(file.name).starts_with('.') ? dropped.others : dropped.originals;
}

// What a system leaves in every folder, and no program shows.
bool is_litter(const std::string& name) { return base_name(name) == ".DS_Store" || base_name(name).starts_with("._"); }

}  // namespace

Dropped sort_dropped(const std::string& folder) {
  Dropped dropped{folder};
  unpack_zips(dropped);
  const audit::Folder all(folder);
  for (const auto& listed : all.entries()) {
    const std::string& name = listed.first;
    const audit::Entry& entry = listed.second;
    // Among loose files, only those of the batch are its own.
    const auto holds_it = [&](const std::string& batch) {
      if (!batch.empty()) return name.starts_with(batch + '/');
      return is_part_of_batch(name);
    };
    if (entry.is_folder) {
      if (is_batch(all, name)) dropped.batches.push_back(name);
    } else if (std::ranges::none_of(dropped.batches, holds_it) && !is_litter(name)) {
      list_for(entry, dropped).push_back(name);
    }
  }
  return dropped;
}

}  // namespace homcert::web
