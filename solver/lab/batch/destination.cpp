#include "solver/lab/batch/destination.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "common/format/file.hpp"
#include "common/format/printable.hpp"
#include "common/image/image.hpp"
#include "solver/lab/batch/experiment.hpp"
#include "solver/lab/batch/files.hpp"
#include "solver/lab/batch/receipts.hpp"
#include "solver/lab/batch/record.hpp"

namespace homcert::batch {
namespace {

using outputs::Kind;

constexpr const char* work_folder = ".homcert-unfinished/";

std::string folder_holding(const RowFile& file) { return file.name.substr(0, file.name.find('/')); }

// A mask has no ROIs to list.
bool may_list_rois(const Plan& plan, const Settings& settings) {
  const auto is_drawn = [](const std::string& path) {
    return kind_of(path) == FileKind::regular && !looks_like_image(first_bytes(path));
  };
  return is_drawn(settings.recipe.region_path) ||
         std::ranges::any_of(plan.rows, [&](const Row& row) { return is_drawn(plan.path_of(row.region)); });
}

// Not every batch has the two further tables, so a file of that name may be the user's own.
std::vector<std::string> earlier_summary(const std::string& output) {
  std::vector<std::string> names{table_name, index_name, record_name};
  for (const auto& [name, kind] : {std::pair(roi_table_name, Kind::roi_table), {comparison_name, Kind::comparison}}) {
    if (is_plain_file(output + name) && is_of_kind(output + name, kind)) names.emplace_back(name);
  }
  std::erase_if(names, [&](const std::string& name) { return !has_entry(output + name); });
  return names;
}

Summary earlier_record(const std::string& output) try {
  return is_plain_file(output + record_name) ? read_record(read_file(output + record_name)) : Summary{};
} catch (const InputError&) {
  return {};
}

bool holds_results(const Settings& settings) {
  const auto has_files = [&](const RowFile& file) {
    const std::string folder = settings.output + folder_holding(file);
    const auto is_visible = [](const std::string& name) { return !name.starts_with('.'); };
    return kind_of(folder) == FileKind::folder && std::ranges::any_of(names_in(folder), is_visible);
  };
  return std::ranges::any_of(row_files({}, settings), has_files) || earlier_record(settings.output).verified() > 0;
}

// A row's files are named by its name, paths and series. A slip in a path changes that, and so does a file that is gone
// and cannot tell its series.
std::vector<Row> earlier_rows_of_failed(const Summary& summary, const std::string& output) {
  std::set<std::string> names, files, verified_stems;
  for (size_t i = 0; i < summary.rows.size(); ++i) {
    if (summary.results[i].verified()) {
      verified_stems.insert(summary.rows[i].stem);
    } else {
      names.insert(printable(summary.rows[i].name));
      for (const std::string& file : summary.rows[i].files) files.insert(printable(file));
    }
  }
  if (names.empty()) return {};
  std::vector<Row> rows = earlier_record(output).rows;
  std::erase_if(rows, [&](const Row& row) {
    const auto has_failed = [&](const std::string& file) { return files.contains(file); };
    return verified_stems.contains(row.stem) ||
           (!names.contains(row.name) && std::ranges::none_of(row.files, has_failed));
  });
  return rows;
}

}  // namespace

void admit_outputs(const Plan& plan, const Settings& settings, outputs::Guard& guard) {
  const std::string& output = settings.output;
  guard.admit(output + table_name, Kind::summary);
  guard.admit(output + index_name, Kind::index);
  guard.admit(output + record_name, Kind::batch_record);
  if (may_list_rois(plan, settings)) guard.admit(output + roi_table_name, Kind::roi_table);
  if (group_names(plan.rows).size() > 1) guard.admit(output + comparison_name, Kind::comparison);
  for (const std::string& name : earlier_summary(output)) guard.spare(output + name);

  std::set<std::string> pinned;
  for (const Row& row : plan.rows) {
    if (pinned.insert(recipe_file(row)).second) guard.admit(output + recipe_file(row), Kind::recipe);
    for (const RowFile& file : row_files(row, settings)) {
      const std::string path = output + file.name;
      guard.spare(path);
      // A row's file takes the place of a link or a pipe, and is not written through it.
      const bool replaces_link = has_entry(path) && !is_plain_file(path) && kind_of(path) != FileKind::folder;
      if (file.is_wanted && !replaces_link) guard.admit(path, file.kind);
    }
  }
}

void share_work_folder(Settings& settings) {
  settings.work = settings.output + work_folder;
  for (const char* folder : {pinned_folder, receipts_folder}) create_folders(settings.work + folder);
  for (const RowFile& file : row_files({}, settings)) {
    if (file.is_wanted) create_folders(settings.work + folder_holding(file));
  }
}

Destination::Destination(Settings& settings)
    : settings_(settings),
      has_earlier_results_(holds_results(settings)),
      resumes_work_(has_entry(settings.output + work_folder)) {
  prepare_folder(settings.output);
  settings.work = has_earlier_results_ || resumes_work_ ? settings.output + work_folder : settings.output;
  prepare_folder(settings.work + pinned_folder);
  for (const RowFile& file : row_files({}, settings)) {
    const std::string earlier = settings.output + folder_holding(file);
    if (file.is_wanted && has_entry(earlier)) prepare_folder(earlier);
    if (file.is_wanted) prepare_folder(settings.work + folder_holding(file));
  }
  if (has_earlier_results()) return;
  // It has no count, and must not stand beside the new rows of a run that is stopped.
  for (const std::string& name : earlier_summary(settings.output)) remove_file(settings.output + name);
}

void Destination::abandon() const {
  if (has_earlier_results() && !resumes_work_) remove_tree(settings_.work);
}

std::vector<std::string> Destination::outdated_files(const Summary& summary) const {
  std::set<std::string> names;
  for (size_t i = 0; i < summary.rows.size(); ++i) {
    const bool has_failed = !summary.results[i].verified();
    const bool is_new = has_entry(settings_.work + certificate_file(summary.rows[i]));
    for (const RowFile& file : row_files(summary.rows[i], settings_)) {
      if (has_failed || (is_new && !file.is_wanted)) names.insert(file.name);
    }
  }
  for (const Row& row : earlier_rows_of_failed(summary, settings_.output)) {
    for (const RowFile& file : row_files(row, settings_)) names.insert(file.name);
  }
  std::erase_if(names, [&](const std::string& name) { return !has_entry(settings_.output + name); });

  // The earlier summary goes with them, since it has their counts. It goes first, so that it never names a missing
  // file.
  std::vector<std::string> outdated = earlier_summary(settings_.output);
  const bool loses_rois = !summary.has_rois() && std::ranges::count(outdated, roi_table_name) > 0;
  const bool loses_comparison = !summary.compares_groups() && std::ranges::count(outdated, comparison_name) > 0;
  if (names.empty() && !loses_rois && !loses_comparison) return {};
  outdated.insert(outdated.end(), names.begin(), names.end());
  return outdated;
}

SetAside Destination::set_aside(const std::vector<std::string>& files) const {
  size_t number = 1;
  const auto folder = [&] { return settings_.output + aside_name + '/' + std::to_string(number); };
  while (has_entry(folder())) ++number;
  for (const std::string& name : files) move_file(settings_.output + name, folder() + '/' + name);
  return {folder() + '/', files};
}

std::vector<std::string> Destination::new_files(const Summary& summary) const {
  std::vector<std::string> names;
  for (size_t i = 0; i < summary.rows.size(); ++i) {
    names.push_back(recipe_file(summary.rows[i]));
    for (const RowFile& file : row_files(summary.rows[i], settings_)) {
      if (file.is_wanted && summary.results[i].verified()) names.push_back(file.name);
    }
  }
  names.emplace_back(record_name);
  for (const SummaryFile& file : summary_files(summary)) names.emplace_back(file.name);
  return names;
}

void Destination::move_into_place(const Summary& summary) const {
  for (const std::string& name : earlier_summary(settings_.output)) remove_file(settings_.output + name);
  for (const std::string& name : new_files(summary)) {
    if (has_entry(settings_.work + name)) move_file(settings_.work + name, settings_.output + name);
  }
}

SetAside Destination::publish(const Summary& summary) const {
  std::vector<SummaryFile> parts = summary_files(summary);
  parts.insert(parts.begin(), {record_name, write_record});
  std::deque<AtomicFile> files;
  for (const SummaryFile& part : parts) {
    AtomicFile& file = files.emplace_back(settings_.work + part.name);
    part.write(summary, [&](std::string_view text) { file.write(text); });
  }
  commit_together(files);
  if (settings_.work == settings_.output) return {};

  const std::vector<std::string> outdated = outdated_files(summary);
  // One may have been opened since the run began. Nothing has moved yet, and the next run resumes.
  for (const auto& names : {outdated, earlier_summary(settings_.output), new_files(summary)}) {
    for (const std::string& name : names) require_not_in_use(settings_.output + name);
  }
  SetAside aside = set_aside(outdated);
  move_into_place(summary);
  remove_tree(settings_.work);
  return aside;
}

}  // namespace homcert::batch
