#include "solver/lab/batch/doubts.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "solver/lab/batch/group_marks.hpp"
#include "solver/lab/batch/measures.hpp"

namespace homcert::batch {
namespace {

using RowList = std::vector<size_t>;

// Rows of which the same is to be said share one warning.
class Doubts {
 public:
  explicit Doubts(const Summary& summary) : summary_(summary) {}

  void add(const Message& message, const RowList& rows) {
    const auto [place, is_new] = places_.emplace(json_text(message), list_.size());
    if (is_new) list_.push_back({message});
    std::ranges::copy(rows, std::back_inserter(list_[place->second].rows));
  }

  std::vector<Warning> with_names() {
    for (Warning& warning : list_) {
      std::ranges::sort(warning.rows);
      warning.message.values["rows"] = summary_.some_names(warning.rows, most_names_in_a_study);
      warning.message.values["images"] = warning.rows.size();
    }
    return list_;
  }

 private:
  const Summary& summary_;
  std::vector<Warning> list_;
  std::map<std::string, size_t> places_;
};

void doubt_missing_groups(const Summary& summary, Doubts& doubts) {
  if (group_names(summary.rows).empty()) return;
  for (const size_t row : summary.verified_rows()) {
    if (summary.rows[row].group.empty()) doubts.add(coded("rows_without_group"), {row});
  }
}

void doubt_groups(const Summary& summary, const std::vector<std::vector<std::string>>& found_as, Doubts& doubts) {
  std::vector<NamedRow> named(summary.rows.size());
  for (size_t i = 0; i < named.size(); ++i) {
    const Row& row = summary.rows[i];
    named[i] = {printable(row.group), found_as.empty() ? std::vector<std::string>() : found_as[i]};
    std::vector<std::string>& names = named[i].names;
    names.insert(names.end(), row.files.begin(), row.files.end());
    names.insert(names.end(), {row.name, summary.results[i].coverage.series_name});
    std::ranges::transform(names, names.begin(), [](const std::string& name) { return printable(name); });
    // A folder's groups are its paths, and cannot contradict them.
    if (printable(row.name).starts_with(named[i].group + '/') && row.group.find('/') != std::string::npos)
      named[i] = {};
  }
  for (const auto& [row, other] : contradicted_groups(named)) {
    if (!summary.results[row].verified()) continue;
    doubts.add(coded("group_contradicted", {{"group", named[row].group}, {"other_group", other}}), {row});
  }
}

// Rows that share a file have their own warning.
void doubt_copies(const Summary& summary, Doubts& doubts) {
  std::map<std::pair<std::string, std::string>, RowList> alike;
  for (const size_t row : summary.verified_rows()) {
    const Result& result = summary.results[row];
    if (!result.coverage.pixels_sha256.empty())
      alike[{result.coverage.pixels_sha256, result.region_sha256}].push_back(row);
  }
  for (const auto& [pixels, rows] : alike) {
    std::set<std::pair<std::string, uint64_t>> files;
    for (const size_t row : rows) {
      files.emplace(summary.results[row].originals.at(0).sha256, std::max<uint64_t>(summary.series_of(row), 1));
    }
    if (files.size() > 1) doubts.add(coded("repeated_pixels", {{"first_row", rows[0]}}), rows);
  }
}

bool decoder_warns(const Result& result, std::string_view code) {
  return std::ranges::any_of(result.warnings, [&](const Message& warning) {
    return warning.code == "in_image" && warning.values.at("cause").at("code") == code;
  });
}

// A batch does not make such rows, but one of an earlier release may have them.
void doubt_replicates(const Summary& summary, Doubts& doubts) {
  std::map<std::string, RowList> by_file;
  for (const size_t row : summary.verified_rows()) {
    const Result& result = summary.results[row];
    if (decoder_warns(result, "not_a_replicate")) {
      by_file[result.originals.at(0).sha256 + ' ' + std::to_string(result.coverage.acquisition)].push_back(row);
    }
  }
  for (const auto& [file, rows] : by_file) {
    const auto is_another = [&, first = rows[0]](size_t row) {
      return summary.series_of(row) != summary.series_of(first);
    };
    if (std::ranges::any_of(rows, is_another)) doubts.add(coded("rows_are_parts"), rows);
  }
}

std::vector<double> thresholds_of_marker(const Summary& summary, const RowList& rows, size_t marker) {
  std::vector<double> thresholds;
  for (const size_t row : rows) {
    const std::vector<Level> found = thresholds_used(summary.results[row]);
    if (marker < found.size()) thresholds.push_back(static_cast<double>(found[marker]));
  }
  return thresholds;
}

// Thresholds that are set blind still scatter. So the groups' means must differ by a tenth, or by more than that
// scatter explains.
bool differ_clearly(const std::vector<double>& one, const std::vector<double>& other) {
  const double gap = std::abs(mean_of(one) - mean_of(other)), size = std::abs(mean_of(other));
  const std::optional<DifferenceTest> test = test_difference(one, other, false);
  return gap > size / 10 || (test ? test->p < 0.05 : gap > size * 1e-9);
}

void doubt_thresholds(const Summary& summary, const Experiment& experiment, Doubts& doubts) {
  if (!summary.has_own_thresholds()) return;
  const Group& reference = experiment.compared_with();
  for (const Group& group : experiment.groups) {
    for (size_t marker = 0; group.comparison && marker < most_markers; ++marker) {
      const std::vector<double> own = thresholds_of_marker(summary, group.rows, marker);
      const std::vector<double> theirs = thresholds_of_marker(summary, reference.rows, marker);
      if (own.empty() || theirs.empty() || !differ_clearly(own, theirs)) continue;
      doubts.add(coded("thresholds_by_group", {{"marker", marker + 1},
                                               {"group", group.name},
                                               {"mean", figure_text(mean_of(own))},
                                               {"reference", reference.name},
                                               {"reference_mean", figure_text(mean_of(theirs))}}),
                 group.rows);
    }
  }
}

void doubt_colocalisation(const Summary& summary, const Experiment& experiment, Doubts& doubts) {
  if (!has_chance_levels(summary)) return;
  std::vector<std::string> groups;
  RowList rows;
  bool some_are_above = false;
  for (const Group& group : experiment.groups) {
    if (group.name.empty() || group.rows.empty()) continue;
    if (is_above_chance(summary, group.rows)) {
      some_are_above = true;
    } else {
      groups.push_back(group.name);
      rows.insert(rows.end(), group.rows.begin(), group.rows.end());
    }
  }
  if (!rows.empty()) doubts.add(coded("groups_at_chance", {{"groups", groups}, {"everywhere", !some_are_above}}), rows);
}

// Such as 1 to 3, and 7.
Json runs_of(const std::set<uint64_t>& numbers) {
  Json runs = Json::array();
  for (const uint64_t number : numbers) {
    if (numbers.contains(number - 1)) {
      runs.back()["values"]["most"] = number;
    } else {
      runs.push_back(coded("range", {{"least", number}, {"most", nullptr}}));
    }
  }
  return runs;
}

// A row that failed has no hash, so a file is known by its name too.
void note_series_left_out(const Summary& summary, Doubts& doubts) {
  std::map<std::string, RowList> rows_by_hash;
  std::map<std::string, std::set<uint64_t>> failed_by_name;
  for (size_t row = 0; row < summary.rows.size(); ++row) {
    if (summary.results[row].verified()) {
      rows_by_hash[summary.results[row].originals.at(0).sha256].push_back(row);
    } else if (!summary.rows[row].files.empty()) {
      failed_by_name[printable(summary.rows[row].files[0])].insert(summary.series_of(row));
    }
  }
  std::map<std::pair<uint64_t, std::set<uint64_t>>, std::pair<std::set<std::string>, RowList>> alike;
  for (const auto& [hash, rows] : rows_by_hash) {
    const uint64_t all = summary.results[rows[0]].coverage.series;
    const std::string file = printable(summary.rows[rows[0]].files.at(0));
    std::set<uint64_t> missing;
    for (uint64_t series = 1; series <= all; ++series) missing.insert(series);
    for (const size_t row : rows) missing.erase(std::max<uint64_t>(summary.series_of(row), 1));
    for (const uint64_t series : failed_by_name[file]) missing.erase(series);
    if (missing.empty()) continue;
    auto& [files, their_rows] = alike[{all, missing}];
    files.insert(file);
    their_rows.insert(their_rows.end(), rows.begin(), rows.end());
  }
  for (const auto& [series, found] : alike) {
    doubts.add(coded("series_left_out", {{"missing", runs_of(series.second)},
                                         {"series", series.first},
                                         {"files", first_names({found.first.begin(), found.first.end()})}}),
               found.second);
  }
}

// For each row, in all the rows that are runs of the same stack.
std::vector<uint64_t> slices_counted_of_stacks(const Summary& summary) {
  using StackId = std::tuple<std::string, uint64_t, std::string>;
  const auto stack_of = [&](size_t row) {
    return StackId(summary.results[row].originals.at(0).sha256, summary.series_of(row),
                   summary.results[row].region_sha256);
  };
  std::map<StackId, std::map<std::optional<SliceRange>, uint64_t>> runs;
  for (const size_t row : summary.verified_rows()) {
    runs[stack_of(row)][summary.rows[row].z_range] = summary.results[row].coverage.slices_counted;
  }
  std::vector<uint64_t> slices(summary.rows.size());
  for (const size_t row : summary.verified_rows()) {
    for (const auto& [range, counted] : runs[stack_of(row)]) slices[row] += counted;
  }
  return slices;
}

}  // namespace

std::vector<Warning> doubts_about(const Summary& summary) {
  Doubts doubts(summary);
  doubt_missing_groups(summary, doubts);
  doubt_groups(summary, {}, doubts);
  doubt_copies(summary, doubts);
  doubt_replicates(summary, doubts);
  if (summary.compares_groups()) {
    const Experiment experiment = experiment_of(summary);
    doubt_thresholds(summary, experiment, doubts);
    doubt_colocalisation(summary, experiment, doubts);
  }
  return doubts.with_names();
}

std::vector<Warning> doubts_about_groups(const Summary& summary,
                                         const std::vector<std::vector<std::string>>& found_as) {
  Doubts doubts(summary);
  doubt_groups(summary, found_as, doubts);
  return doubts.with_names();
}

std::vector<Warning> parts_left_out(const Summary& summary) {
  Doubts doubts(summary);
  note_series_left_out(summary, doubts);
  const std::vector<uint64_t> slices_counted = slices_counted_of_stacks(summary);
  for (const size_t row : summary.verified_rows()) {
    const Coverage& covered = summary.results[row].coverage;
    if (covered.frames > 1) {
      doubts.add(coded("frames_left_out", {{"frame", summary.recipe.frame}, {"frames", covered.frames}}), {row});
    }
    if (slices_counted[row] < covered.slices) {
      doubts.add(
          coded("slices_left_out", {{"missing", covered.slices - slices_counted[row]}, {"slices", covered.slices}}),
          {row});
    }
    if (decoder_warns(summary.results[row], "uneven_numbering")) doubts.add(coded("slice_missing"), {row});
    if (covered.rois_counted < covered.rois) {
      doubts.add(coded("rois_left_out", {{"missing", covered.rois - covered.rois_counted}, {"rois", covered.rois}}),
                 {row});
    }
  }
  return doubts.with_names();
}

}  // namespace homcert::batch
