#include "solver/lab/batch/experiment.hpp"

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>
#include <map>
#include <set>

#include "common/format/printable.hpp"
#include "common/io/words.hpp"
#include "solver/lab/batch/names.hpp"
#include "solver/lab/batch/ratio.hpp"

namespace homcert::batch {
namespace {

using RowsByUnit = std::map<std::string, std::vector<size_t>>;

Message mixed_units_caveat(const Summary& summary, const RowsByUnit& units) {
  Json kinds;
  for (const auto& [unit, rows] : units)
    kinds.push_back({{"unit", unit_text(unit)}, {"rows", summary.some_names(rows)}});
  return coded("mixed_units", {{"kinds", kinds}, {"some_lack_one", units.contains("")}});
}

Message unequal_sizes_caveat(const Summary& summary, const std::vector<size_t>& rows) {
  std::set<uint64_t> sizes;
  for (const size_t row : rows) sizes.insert(std::stoull(summary.results[row].pixels));
  if (10 * *sizes.rbegin() <= 11 * *sizes.begin()) return {};
  return coded("unequal_sizes", {{"least", *sizes.begin()}, {"most", *sizes.rbegin()}});
}

void choose_measure(const Summary& summary, const Figure& figure, Experiment& experiment) {
  RowsByUnit units;
  for (const size_t row : summary.verified_rows()) units[summary.results[row].density_unit].push_back(row);
  if (units.size() > 1) {
    experiment.caveat = mixed_units_caveat(summary, units);
  } else if (units.contains("")) {
    experiment.caveat = unequal_sizes_caveat(summary, units[""]);
  } else if (!units.empty()) {
    experiment.density_unit = units.begin()->first;
  }
  experiment.values.resize(summary.rows.size());
  for (const size_t row : summary.verified_rows()) {
    const Result& result = summary.results[row];
    const bool is_density = !experiment.density_unit.empty();
    experiment.values[row] = figure ? figure(result) * (is_density ? 100 / std::stod(result.extent) : 1)
                                    : std::stod(is_density ? result.density : result.count);
  }
}

// Names are compared as they are shown, which is how the record holds them.
std::vector<Group> groups_of(const Summary& summary) {
  std::vector<Group> groups;
  std::map<std::string, size_t> group_places;
  std::map<std::pair<std::string, std::string>, size_t> animal_places;
  for (size_t row = 0; row < summary.rows.size(); ++row) {
    const std::string name = printable(summary.rows[row].group), animal = printable(summary.rows[row].animal);
    if (group_places.emplace(name, groups.size()).second) groups.push_back({name});
    Group& group = groups[group_places[name]];
    if (!summary.results[row].verified()) {
      ++group.failed;
      continue;
    }
    group.rows.push_back(row);
    const auto [place, is_new] = animal_places.emplace(std::pair(name, animal), group.animals.size());
    if (is_new) group.animals.push_back({animal});
    group.animals[place->second].rows.push_back(row);
  }
  return groups;
}

std::vector<double> values_at(const Experiment& experiment, const std::vector<size_t>& rows) {
  std::vector<double> values(rows.size());
  std::ranges::transform(rows, values.begin(), [&](size_t row) { return experiment.values[row]; });
  return values;
}

void take_means(const Experiment& experiment, Group& group) {
  for (Animal& animal : group.animals) {
    animal.mean = mean_of(values_at(experiment, animal.rows));
    if (experiment.by_animal) group.units.push_back(animal.mean);
  }
  if (!experiment.by_animal) group.units = values_at(experiment, group.rows);
}

// The reference's means for those of the group's animals that it has too, in the group's order.
std::vector<double> means_of_shared_animals(const Group& group, const Group& reference) {
  std::vector<double> means;
  for (const Animal& animal : group.animals) {
    const auto same = std::ranges::find(reference.animals, animal.name, &Animal::name);
    if (same != reference.animals.end()) means.push_back(same->mean);
  }
  return means;
}

Comparison compare_groups(const Group& group, const Group& reference, bool by_animal) {
  if (group.units.empty() || reference.units.empty()) return {.remark = coded("no_verified_image")};
  const std::vector<double> shared = by_animal ? means_of_shared_animals(group, reference) : std::vector<double>{};
  const bool paired = shared.size() == group.units.size() && shared.size() == reference.units.size();
  const std::vector<double>& others = paired ? shared : reference.units;
  Comparison comparison{.interval = ratio_interval(group.units, others, paired),
                        .difference = mean_of(group.units) - mean_of(reference.units),
                        .test = test_difference(group.units, others, paired),
                        .paired = paired};
  if (mean_of(reference.units) <= 0) {
    comparison.remark = coded("reference_is_zero");
    return comparison;
  }
  comparison.ratio = mean_of(group.units) / mean_of(reference.units);
  if (std::min(group.units.size(), reference.units.size()) == 1) {
    comparison.remark = coded("lone_unit", {{"by_animal", by_animal}});
  } else if (!comparison.interval) {
    comparison.remark = coded(comparison.ratio == 0 ? "all_zero" : "no_spread");
  } else if (paired) {
    comparison.remark = coded("paired");
  } else if (!shared.empty()) {
    comparison.remark = coded("partly_paired", {{"animals", shared.size()}});
  }
  return comparison;
}

bool is_control_name(const std::string& name) {
  constexpr std::array<std::string_view, 14> words{"control",  "controls",  "ctrl",      "ctl",     "wt",
                                                   "wildtype", "wild type", "wild-type", "vehicle", "untreated",
                                                   "sham",     "dmso",      "saline",    "baseline"};
  const std::string lower = lower_case(name);
  return std::ranges::any_of(words, [&](std::string_view word) { return find_word(lower, word) != std::string::npos; });
}

}  // namespace

const Group& Experiment::compared_with() const { return *std::ranges::find(groups, reference, &Group::name); }

Message Experiment::measure() const { return coded("measure", {{"unit", unit_text(density_unit)}}); }

Message Experiment::label(const Group& group) const {
  return coded("group_label", {{"name", group.name}, {"alone", groups.size() == 1}});
}

Message Experiment::size_text(const Group& group) const {
  return coded("group_size",
               {{"images", group.rows.size()}, {"animals", by_animal ? Json(group.animals.size()) : Json()}});
}

std::vector<std::string> group_names(const std::vector<Row>& rows) {
  std::vector<std::string> names;
  std::set<std::string> seen{""};
  for (const Row& row : rows) {
    if (seen.insert(printable(row.group)).second) names.push_back(printable(row.group));
  }
  return names;
}

Experiment experiment_of(const Summary& summary) { return experiment_of(summary, nullptr); }

Experiment experiment_of(const Summary& summary, const Figure& figure) {
  Experiment experiment;
  choose_measure(summary, figure, experiment);
  std::vector<size_t> unassigned = summary.verified_rows();
  std::erase_if(unassigned, [&](size_t row) { return !summary.rows[row].animal.empty(); });
  experiment.by_animal = unassigned.empty();
  experiment.groups = groups_of(summary);
  for (Group& group : experiment.groups) take_means(experiment, group);
  if (summary.verified() == 0 || group_names(summary.rows).size() < 2) return experiment;

  experiment.reference = reference_group(summary.rows, summary.reference);
  const Group& reference = experiment.compared_with();
  for (Group& group : experiment.groups) {
    if (group.name.empty() || &group == &reference) continue;
    group.comparison = compare_groups(group, reference, experiment.by_animal);
    // An interval by image would be too narrow, where the manifest shows that images share animals.
    if (experiment.by_animal || unassigned.size() == summary.verified()) continue;
    Comparison& comparison = *group.comparison;
    if (comparison.interval) comparison.remark = coded("animals_missing", {{"rows", summary.some_names(unassigned)}});
    comparison.interval.reset();
    comparison.test.reset();
  }
  return experiment;
}

std::string reference_group(const std::vector<Row>& rows, const std::string& asked) {
  const std::vector<std::string> names = group_names(rows);
  if (asked.empty()) {
    const auto control = std::ranges::find_if(names, is_control_name);
    return control != names.end() ? *control : names.empty() ? "" : names[0];
  }
  if (std::ranges::count(names, printable(asked)) != 0) return printable(asked);
  throw InputError("the reference " + asked + " is no group; " +
                   (names.empty() ? "this batch has none" : "the groups are " + joined(names, ", ")));
}

std::string figure_text(double value) {
  if (value < 0) return '-' + figure_text(-value);
  std::array<char, 64> text{};
  if (value < 1e-9 || value >= 1e15) {
    return {text.data(),
            std::to_chars(text.data(), text.data() + text.size(), value, std::chars_format::general, 3).ptr};
  }
  const int decimals = std::max(0, 2 - static_cast<int>(std::floor(std::log10(value * 1.0005))));
  return {text.data(),
          std::to_chars(text.data(), text.data() + text.size(), value, std::chars_format::fixed, decimals).ptr};
}

Message unit_text(const std::string& density_unit) {
  if (density_unit.empty()) return {};
  return coded("per_100", {{"unit", density_unit.ends_with('2') ? "um2" : density_unit.ends_with('3') ? "um3" : "um"}});
}

}  // namespace homcert::batch
