#include "solver/lab/batch/findings.hpp"

#include <algorithm>
#include <map>
#include <set>

#include "solver/lab/batch/names.hpp"
#include "solver/lab/thresholds.hpp"

namespace homcert::batch {
namespace {

using RowSet = std::set<size_t>;

class WarningList {
 public:
  void add(const std::string& text, const RowSet& rows) {
    const auto [place, is_new] = rows_.try_emplace(text);
    if (is_new) order_.push_back(text);
    place->second.insert(rows.begin(), rows.end());
  }

  std::vector<Warning> all() const {
    std::vector<Warning> warnings;
    warnings.reserve(order_.size());
    for (const std::string& text : order_) warnings.push_back({text, {rows_.at(text).begin(), rows_.at(text).end()}});
    return warnings;
  }

 private:
  std::vector<std::string> order_;
  std::map<std::string, RowSet> rows_;
};

std::string some_names(const Summary& summary, const RowSet& rows) {
  constexpr size_t most = 3;
  std::vector<std::string> names;
  for (const size_t row : rows) {
    if (names.size() == most) return joined(names, ", ") + " and " + std::to_string(rows.size() - most) + " more";
    names.push_back(summary.rows[row].name);
  }
  return joined(names, ", ");
}

using RowsByType = std::map<std::string, RowSet>;

void add_mixed_types(const Summary& summary, const RowsByType& types, WarningList& list) {
  RowSet all;
  std::vector<std::string> parts;
  for (const auto& [type, rows] : types) {
    all.insert(rows.begin(), rows.end());
    parts.push_back(type + " (" + some_names(summary, rows) + ')');
  }
  list.add("One threshold is used for images of different types: " + joined(parts, " and ") +
               ". The same number means another brightness in each.",
           all);
}

void compare_types(const Summary& summary, WarningList& list) {
  std::map<Level, RowsByType> by_threshold;
  for (size_t row = 0; row < summary.rows.size(); ++row) {
    const std::vector<Original>& files = summary.results[row].originals;
    for (size_t i = 0; i < std::max(files.size(), summary.recipe.thresholds.size()) && !files.empty(); ++i) {
      const Threshold asked = solver::threshold_asked(summary.recipe, i);
      if (asked.method != Threshold::Method::value) continue;
      by_threshold[asked.value][files[std::min(i, files.size() - 1)].sample_type].insert(row);
    }
  }
  for (const auto& [threshold, types] : by_threshold) {
    if (types.size() > 1) add_mixed_types(summary, types, list);
  }
}

// One image may well be counted in several regions.
bool differ_only_in_regions(const Summary& summary, const RowSet& rows) {
  std::set<std::string> regions;
  return std::ranges::all_of(rows, [&](size_t row) {
    const Result& result = summary.results[row];
    return result.originals == summary.results[*rows.begin()].originals && regions.insert(result.region_sha256).second;
  });
}

void compare_files(const Summary& summary, WarningList& list) {
  std::map<std::pair<std::string_view, uint64_t>, RowSet> uses;
  for (size_t row = 0; row < summary.rows.size(); ++row) {
    for (const Original& file : summary.results[row].originals) {
      uses[{file.sha256, std::max<uint64_t>(summary.series_of(row), 1)}].insert(row);
    }
  }
  std::set<RowSet> repeats;
  for (const auto& [file, rows] : uses) {
    if (rows.size() > 1 && !differ_only_in_regions(summary, rows)) repeats.insert(rows);
  }
  for (const RowSet& rows : repeats) {
    list.add("The same file, or a copy of it, is counted in more than one row: " + some_names(summary, rows) + '.',
             rows);
  }
}

// For each marker, ascending.
std::vector<std::vector<Level>> thresholds_by_marker(const Summary& summary) {
  std::vector<std::vector<Level>> markers;
  for (const Result& result : summary.results) {
    if (!result.verified()) continue;
    const std::vector<Level> found = solver::thresholds_found("{\"thresholds\":" + result.thresholds + '}');
    markers.resize(std::max(markers.size(), found.size()));
    for (size_t i = 0; i < found.size(); ++i) markers[i].push_back(found[i]);
  }
  for (std::vector<Level>& levels : markers) std::ranges::sort(levels);
  return markers;
}

std::string range_text(const Threshold& asked, const std::vector<Level>& levels) {
  const std::string low = level_text(levels.front());
  const std::string high = level_text(levels.back());
  return (asked.method == Threshold::Method::otsu ? "Otsu's method" : "percentile " + level_text(asked.value)) +
         " gave " + (low == high ? low : "from " + low + " to " + high);
}

}  // namespace

std::vector<Warning> warnings_of(const Summary& summary) {
  WarningList list;
  for (size_t row = 0; row < summary.rows.size(); ++row) {
    for (const std::string& text : summary.results[row].warnings) list.add(text, {row});
  }
  compare_types(summary, list);
  compare_files(summary, list);
  return list.all();
}

std::string thresholds_note(const Summary& summary) {
  const std::vector<std::vector<Level>> markers = thresholds_by_marker(summary);
  std::vector<std::string> ranges;
  for (size_t i = 0; i < markers.size(); ++i) {
    const Threshold asked = solver::threshold_asked(summary.recipe, i);
    if (asked.method == Threshold::Method::value) continue;
    ranges.push_back(range_text(asked, markers[i]));
    if (markers.size() > 1) ranges.back() += " for marker " + std::to_string(i + 1);
  }
  if (ranges.empty()) return "";
  return "Thresholds were chosen for each image: " + joined(ranges, ", and ") +
         ". To use their medians for all images, add --threshold " +
         solver::thresholds_text(median_thresholds(summary));
}

std::vector<Level> median_thresholds(const Summary& summary) {
  const std::vector<std::vector<Level>> markers = thresholds_by_marker(summary);
  std::vector<Level> medians;
  medians.reserve(markers.size());
  for (const std::vector<Level>& levels : markers) medians.push_back(levels[(levels.size() - 1) / 2]);
  return medians;
}

}  // namespace homcert::batch
