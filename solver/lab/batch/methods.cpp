#include "solver/lab/batch/methods.hpp"

#include <algorithm>
#include <functional>

#include "solver/lab/batch/findings.hpp"

namespace homcert::batch {
namespace {

// One item if all markers were treated alike, and otherwise one for each.
Json steps_by_marker(size_t markers, const std::vector<std::string>& names,
                     const std::function<Message(size_t)>& steps_of) {
  bool alike = true;
  for (size_t i = 1; i < markers; ++i) alike = alike && steps_of(i) == steps_of(0);
  Json items = Json::array();
  for (size_t i = 0; i < (alike ? 1 : markers); ++i) {
    if (!steps_of(i).empty())
      items.push_back({{"marker", alike ? Json() : Json(i + 1)},
                       {"name", i < names.size() ? names[i] : ""},
                       {"steps", steps_of(i)}});
  }
  return items;
}

Message gate_sentence(const Gate& gate, bool keeps) {
  const Threshold asked = gate.threshold.value_or(Threshold());
  const bool is_fixed = asked.method == Threshold::Method::value;
  const Json percentile = asked.method == Threshold::Method::percentile ? level_json(asked.value) : Json();
  return coded("gate_of_batch",
               {{"keeps", keeps},
                {"channel", gate.is_file ? Json() : Json(gate.channel)},
                {"threshold", is_fixed ? level_json(asked.value) : Json("")},
                {"method", is_fixed ? Message() : coded("threshold_method", {{"percentile", percentile}})},
                {"margin", gate.margin == 0 ? Json() : level_json(gate.margin)}});
}

void add_recipe_steps(Json& record, const Recipe& recipe, size_t markers) {
  record["channels"] = recipe.channels;
  if (recipe.frame != 0) record["frame"] = recipe.frame;
  record["project"] = recipe.project;
  if (recipe.z_range) record.update({{"first_slice", recipe.z_range->first}, {"last_slice", recipe.z_range->last}});
  record["marker_names"] = recipe.names;
  record["synbot"] = follows_synbot(recipe);
  record["circles"] = recipe.circles;
  record["by_skeleton"] = recipe.within.is_given() && recipe.width == 0;
  if (recipe.within.is_given()) record["gates"].push_back(gate_sentence(recipe.within, true));
  if (recipe.outside.is_given()) record["gates"].push_back(gate_sentence(recipe.outside, false));
  record["filterings"] = steps_by_marker(markers, recipe.names, [&](size_t i) { return filter_words(recipe, i); });
  record["selections"] = steps_by_marker(markers, recipe.names, [&](size_t i) { return puncta_words(recipe, i); });
  record["invert"] = recipe.invert;
  if (recipe.filter.min > 1) record["min_size"] = recipe.filter.min;
  if (recipe.filter.max != SizeFilter{}.max) record["max_size"] = recipe.filter.max;
  if (recipe.prominence) record["prominence"] = level_json(*recipe.prominence);
  record["distance"] = recipe.distance;
  if (recipe.stop_at) record["stop"] = {{"stop_at", level_json(*recipe.stop_at)}};
  record["face"] = recipe.connectivity == Connectivity::face;
  record["in_region"] = recipe.has_region();
  if (recipe.width != 0) record["line_width"] = level_json(recipe.width);
  record["own_planes"] = recipe.own_planes;
  for (const double side : recipe.pixel_size) record["pixel_size"].push_back(level_json(side));
}

void add_statistics(Json& record, const Experiment& experiment) {
  size_t intervals = 0;
  for (const Group& group : experiment.groups) {
    if (group.comparison && group.comparison->ratio) record["gives_ratios"] = true;
    if (!group.comparison || !group.comparison->interval) continue;
    record["intervals"] = ++intervals;
    if (group.comparison->paired) {
      record["paired"].push_back(group.name);
    } else {
      record["some_unpaired"] = true;
    }
  }
}

}  // namespace

Json methods_record(const Summary& summary, const Experiment& experiment) {
  const size_t markers = std::max<size_t>(median_thresholds(summary).size(), 1);
  Json record = {{"markers", markers},
                 {"two_markers", markers == 2},
                 {"threshold_ways", threshold_words(summary)},
                 {"by_length", experiment.density_unit.ends_with("um")}};
  add_recipe_steps(record, summary.recipe, markers);
  if (summary.project_every != 0) record["project_every"] = summary.project_every;
  add_statistics(record, experiment);
  return record;
}

}  // namespace homcert::batch
