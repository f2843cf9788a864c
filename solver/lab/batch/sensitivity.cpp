#include "solver/lab/batch/sensitivity.hpp"

#include <algorithm>

#include "common/recipe/filters/filters.hpp"

namespace homcert::batch {
namespace {

// 1 if the data show a rise, -1 a fall, and else 0.
int direction_of(const Comparison& comparison) {
  if (!comparison.interval) return 0;
  return comparison.interval->first > 1 ? 1 : comparison.interval->second < 1 ? -1 : 0;
}

Message conclusion_of(const std::vector<Comparison>& comparisons, const Comparison& chosen) {
  if (!chosen.interval) return {};
  std::vector<int> percents;
  for (size_t i = 0; i < comparisons.size(); ++i) {
    if (direction_of(comparisons[i]) != direction_of(chosen)) percents.push_back(threshold_percents.at(i));
  }
  return coded("sensitivity", {{"differs", direction_of(chosen) != 0}, {"percents", percents}});
}

}  // namespace

std::vector<std::string> counts_at_other_thresholds(Reading reading) {
  Segmentation& segmentation = reading.segmentation;
  const Recipe& recipe = segmentation.recipe;
  segment_markers(segmentation, reading.inputs, reading.first, [&](size_t marker) {
    return apply_filters(segmentation.markers[marker].raw, recipe.filters_of(marker));
  });
  std::vector<std::vector<Level>> sets;
  for (const int percent : threshold_percents) {
    std::vector<Level>& thresholds = sets.emplace_back();
    for (const Marker& marker : segmentation.markers) {
      thresholds.push_back(percent == 100 ? marker.threshold : static_cast<double>(marker.threshold) * percent / 100);
    }
  }
  std::vector<std::string> counts;
  for (const uint64_t count : segmentation.counts_at(sets)) counts.push_back(std::to_string(count));
  return counts;
}

std::vector<Sensitivity> sensitivity_of(const Summary& summary) {
  const auto lacks_them = [&](size_t row) { return summary.results[row].other_counts.empty(); };
  if (!summary.compares_groups() || std::ranges::any_of(summary.verified_rows(), lacks_them)) return {};
  std::vector<Experiment> others;
  for (size_t i = 0; i < threshold_percents.size(); ++i) {
    others.push_back(
        experiment_of(summary, [i](const Result& result) { return std::stod(result.other_counts.at(i)); }));
  }
  const Experiment chosen = experiment_of(summary);
  std::vector<Sensitivity> all;
  for (size_t place = 0; place < chosen.groups.size(); ++place) {
    const Group& group = chosen.groups[place];
    if (!group.comparison || !group.comparison->ratio) continue;
    Sensitivity& found = all.emplace_back(Sensitivity{group.name});
    for (const Experiment& other : others)
      found.comparisons.push_back(other.groups[place].comparison.value_or(Comparison()));
    found.conclusion = conclusion_of(found.comparisons, *group.comparison);
  }
  return all;
}

}  // namespace homcert::batch
