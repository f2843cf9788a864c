#include "solver/lab/batch/findings.hpp"

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>
#include <set>

#include "common/format/printable.hpp"
#include "common/format/reader.hpp"
#include "solver/lab/batch/doubts.hpp"
#include "solver/lab/batch/names.hpp"
#include "solver/lab/thresholds.hpp"

namespace homcert::batch {
namespace {

using RowSet = std::set<size_t>;

using WarningList = std::vector<Warning>;

void add_warning(WarningList& list, Message message, const RowSet& rows) {
  list.push_back({std::move(message), {rows.begin(), rows.end()}});
}

Message some_names(const Summary& summary, const RowSet& rows) {
  return summary.some_names({rows.begin(), rows.end()});
}

using RowsByType = std::map<std::string, RowSet>;

// Of a barcode: one marker's levels are its own values, and no threshold changes them.
bool has_own_levels(const Result& result) { return result.thresholds.find(',') == std::string::npos; }

void add_mixed_types(const Summary& summary, const std::string& what, const RowsByType& types, WarningList& list) {
  RowSet all;
  Json parts;
  for (const auto& [type, rows] : types) {
    all.insert(rows.begin(), rows.end());
    parts.push_back({{"sample_type", type}, {"rows", some_names(summary, rows)}});
  }
  add_warning(list, coded("mixed_types", {{"setting", what}, {"types", parts}}), all);
}

void compare_types(const Summary& summary, WarningList& list) {
  std::map<Level, RowsByType> by_threshold;
  for (size_t row = 0; row < summary.rows.size(); ++row) {
    std::vector<Original> files = summary.results[row].originals;
    files.resize(files.size() - std::min(files.size(), summary.recipe.gate_files()));
    const Recipe recipe = recipe_for(summary.recipe, summary.rows[row]);
    for (size_t i = 0; i < std::max(files.size(), recipe.thresholds.size()) && !files.empty(); ++i) {
      const Threshold asked = solver::threshold_asked(recipe, i);
      if (asked.method != Threshold::Method::value) continue;
      by_threshold[asked.value][files[std::min(i, files.size() - 1)].sample_type].insert(row);
    }
  }
  std::set<RowsByType> told;
  for (const auto& [threshold, types] : by_threshold) {
    if (types.size() > 1 && told.insert(types).second) add_mixed_types(summary, "threshold", types, list);
  }
}

void compare_types_of_peaks(const Summary& summary, WarningList& list) {
  RowsByType types;
  for (const size_t row : summary.verified_rows()) {
    const Result& result = summary.results[row];
    if (has_own_levels(result)) types[result.originals.at(0).sample_type].insert(row);
  }
  if (types.size() > 1) add_mixed_types(summary, "prominence", types, list);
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
  std::map<std::tuple<std::string_view, uint64_t, std::optional<SliceRange>>, RowSet> uses;
  for (size_t row = 0; row < summary.rows.size(); ++row) {
    for (const Original& file : summary.results[row].originals) {
      uses[{file.sha256, std::max<uint64_t>(summary.series_of(row), 1), summary.rows[row].z_range}].insert(row);
    }
  }
  std::set<RowSet> repeats;
  for (const auto& [file, rows] : uses) {
    if (rows.size() > 1 && !differ_only_in_regions(summary, rows)) repeats.insert(rows);
  }
  for (const RowSet& rows : repeats) {
    add_warning(list, coded("repeated_file", {{"rows", some_names(summary, rows)}}), rows);
  }
}

void warn_of_adaptive_thresholds(const Summary& summary, WarningList& list) {
  std::set<std::string> groups;
  RowSet adaptive;
  for (const size_t row : summary.verified_rows()) {
    if (!summary.rows[row].group.empty()) groups.insert(printable(summary.rows[row].group));
    if (summary.recipe.barcode && has_own_levels(summary.results[row])) continue;
    if (solver::thresholds_vary(recipe_for(summary.recipe, summary.rows[row]))) adaptive.insert(row);
  }
  if (groups.size() < 2 || adaptive.empty()) return;
  add_warning(list, coded("adaptive_thresholds"), adaptive);
}

// A slip of spelling would split a group, or make two animals of one.
void compare_spellings(const Summary& summary, std::string Row::*column, const char* what, WarningList& list) {
  std::map<std::string, std::pair<std::set<std::string>, RowSet>> alike;
  for (const size_t row : summary.verified_rows()) {
    const std::string name = printable(summary.rows[row].*column);
    auto& [spellings, rows] = alike[loose_name(name)];
    spellings.insert(name);
    rows.insert(row);
  }
  for (const auto& [loose, found] : alike) {
    if (found.first.size() == 1) continue;
    add_warning(list, coded("spelled_alike", {{"column", what}, {"spellings", found.first}}), found.second);
  }
}

// The thresholds of one marker, over some rows.
struct MarkerThresholds {
  std::vector<Level> found;  // ascending
  Threshold asked;           // in the first row
  bool asked_alike = true;
  bool all_numbers = true;

  bool varies() const { return found.front() != found.back(); }
  Message range() const {
    return coded("range",
                 {{"least", level_json(found.front())}, {"most", varies() ? level_json(found.back()) : Json()}});
  }
  bool fixed() const { return asked_alike && all_numbers; }
  Message method() const {
    return coded("threshold_method",
                 {{"percentile", asked.method == Threshold::Method::otsu ? Json() : level_json(asked.value)}});
  }
};

std::vector<MarkerThresholds> thresholds_by_marker(const Summary& summary, const std::vector<size_t>& rows) {
  std::vector<MarkerThresholds> markers;
  for (const size_t row : rows) {
    const Result& result = summary.results[row];
    const Recipe recipe = recipe_for(summary.recipe, summary.rows[row]);
    const std::vector<Level> found = thresholds_used(result);
    for (size_t i = 0; i < found.size(); ++i) {
      const Threshold asked = solver::threshold_asked(recipe, i);
      if (i == markers.size()) markers.push_back({{}, asked});
      MarkerThresholds& marker = markers[i];
      marker.found.push_back(found[i]);
      marker.asked_alike = marker.asked_alike && asked == marker.asked;
      marker.all_numbers = marker.all_numbers && asked.method == Threshold::Method::value;
    }
  }
  for (MarkerThresholds& marker : markers) std::ranges::sort(marker.found);
  return markers;
}

}  // namespace

std::vector<Level> thresholds_used(const Result& result) {
  if (result.thresholds.empty()) return {};
  return solver::thresholds_found("{\"thresholds\":" + result.thresholds + '}');
}

std::vector<Warning> warnings_across_rows(const Summary& summary, const Wording& wording) {
  WarningList list;
  if (summary.has_counts()) warn_of_adaptive_thresholds(summary, list);
  compare_spellings(summary, &Row::group, "groups", list);
  compare_spellings(summary, &Row::animal, "animals", list);
  compare_types(summary, list);
  if (summary.recipe.prominence) compare_types_of_peaks(summary, list);
  compare_files(summary, list);
  std::ranges::move(doubts_about(summary), std::back_inserter(list));
  for (Warning& part : parts_left_out(summary)) {
    part.is_omission = true;
    list.push_back(std::move(part));
  }
  std::erase_if(list, [&](const Warning& warning) { return wording.known({warning.message}).empty(); });
  return list;
}

Message thresholds_note(const Summary& summary) {
  const std::vector<MarkerThresholds> markers = thresholds_by_marker(summary, summary.verified_rows());
  Json listed;
  Message last_source;
  for (size_t i = 0; i < markers.size(); ++i) {
    const MarkerThresholds& marker = markers[i];
    if (marker.fixed()) continue;
    const Message source = marker.asked_alike ? marker.method() : coded("threshold_manifest");
    listed.push_back({{"source", source == last_source ? Message() : source},
                      {"varies", marker.varies()},
                      {"range", marker.range()},
                      {"marker", markers.size() > 1 ? Json(i + 1) : Json()}});
    last_source = source;
  }
  if (listed.empty()) return {};
  const Message ranges = coded("threshold_ranges", {{"markers", listed}});
  if (!summary.has_own_thresholds()) {
    return coded("thresholds_chosen",
                 {{"ranges", ranges}, {"medians", solver::thresholds_text(median_thresholds(summary))}});
  }
  return coded("thresholds_differ", {{"ranges", ranges}});
}

Message shortened_note(const Summary& summary) {
  const Recipe& recipe = summary.recipe;
  if (!recipe.max_degree && !recipe.stop_at) return {};
  return coded("barcode_shortened",
               {{"cut", recipe.max_degree ? Json{{"max_degree", *recipe.max_degree}} : Json()},
                {"stop", recipe.stop_at ? Json{{"stop_at", level_json(*recipe.stop_at)}} : Json()}});
}

Message left_out_note(const Summary& summary) {
  if (!summary.recipe.barcode) return {};
  Head head{.version = format_version};
  read_barcode_keys(parse_json(recipe_json(summary.recipe)), head);
  return head.left_out.empty() ? Message() : coded("steps_left_out", {{"keys", head.left_out}});
}

Message threshold_words(const Summary& summary) {
  const std::vector<MarkerThresholds> markers = thresholds_by_marker(summary, summary.verified_rows());
  Json listed = Json::array();
  Message last_way;
  for (size_t i = 0; i < markers.size(); ++i) {
    const MarkerThresholds& marker = markers[i];
    const Message way = marker.fixed()       ? coded("way_fixed")
                        : marker.asked_alike ? coded("way_chosen", {{"method", marker.method()}})
                                             : coded(marker.all_numbers ? "way_set" : "way_mixed");
    listed.push_back({{"way", way == last_way ? Message() : way},
                      {"name", i < summary.recipe.names.size() ? summary.recipe.names[i] : ""},
                      {"range", marker.range()},
                      {"marker", markers.size() > 1 ? Json(i + 1) : Json()}});
    last_way = way;
  }
  return coded("threshold_ways", {{"markers", listed}});
}

std::vector<Message> threshold_ranges(const Summary& summary, const std::vector<size_t>& rows) {
  const std::vector<MarkerThresholds> markers = thresholds_by_marker(summary, rows);
  std::vector<Message> ranges(markers.size());
  std::ranges::transform(markers, ranges.begin(), &MarkerThresholds::range);
  return ranges;
}

std::vector<Level> median_thresholds(const Summary& summary) {
  const std::vector<MarkerThresholds> markers = thresholds_by_marker(summary, summary.verified_rows());
  std::vector<Level> medians;
  medians.reserve(markers.size());
  for (const MarkerThresholds& marker : markers) medians.push_back(marker.found[(marker.found.size() - 1) / 2]);
  return medians;
}

}  // namespace homcert::batch
