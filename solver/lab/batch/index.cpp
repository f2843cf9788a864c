// The record of a batch's page, index.html.
#include <algorithm>

#include "solver/lab/batch/figure.hpp"
#include "solver/lab/batch/findings.hpp"
#include "solver/lab/batch/measures.hpp"
#include "solver/lab/batch/merged_warnings.hpp"
#include "solver/lab/batch/methods.hpp"
#include "solver/lab/batch/sensitivity.hpp"

namespace homcert::batch {
namespace {

// A result holds its figures as the tables' cells, which are empty where it has none.
Json figure_in(const std::string& cell) { return cell.empty() ? Json() : Json::parse(cell); }

Json figures_in(const std::vector<std::string>& cells) {
  Json figures = Json::array();
  for (const std::string& cell : cells) figures.push_back(figure_in(cell));
  return figures;
}

void add_density_of(Json& item, const auto& counted) {
  item["density"] = counted.density.empty() ? "" : figure_text(std::stod(counted.density));
  item["density_unit"] = unit_text(counted.density_unit);
}

Json group_record(const Summary& summary, const Experiment& experiment, const Group& group) {
  Json item = {{"label", experiment.label(group)},
               {"size", experiment.size_text(group)},
               {"failures", group.failed > 0 ? Json(group.failed) : Json()},
               {"thresholds", threshold_ranges(summary, group.rows)},
               {"mean", group.units.empty() ? "" : figure_text(mean_of(group.units))},
               {"is_reference", group.name == experiment.reference}};
  if (!group.comparison) return item;
  const Comparison& comparison = *group.comparison;
  if (comparison.ratio) item["ratio"] = figure_text(*comparison.ratio);
  if (comparison.interval) {
    item["ratio_low"] = figure_text(comparison.interval->first);
    item["ratio_high"] = figure_text(comparison.interval->second);
  }
  item["remark"] = comparison.remark;
  return item;
}

Json measure_record(const Measured& measured) {
  Json item = {{"name", measured.name()}};
  for (const auto& [column, value] : columns_of(measured)) {
    item[column] = value.is_number_float() ? Json((column == "p" ? p_text : figure_text)(value.get<double>())) : value;
  }
  item["remark"] =
      measured.measure == "above_chance" && !measured.comparison.interval ? measured.comparison.remark : Message();
  if (measured.is_borderline()) item["remark"] = coded("borderline");
  return item;
}

Json sensitivity_record(const Sensitivity& sensitivity) {
  Json item = {{"group", sensitivity.group}, {"conclusion", sensitivity.conclusion}};
  for (const Comparison& comparison : sensitivity.comparisons) {
    const std::optional<Interval>& interval = comparison.interval;
    item["ratios"].push_back({{"ratio", comparison.ratio ? figure_text(*comparison.ratio) : ""},
                              {"ratio_low", interval ? figure_text(interval->first) : ""},
                              {"ratio_high", interval ? figure_text(interval->second) : ""}});
  }
  return item;
}

Json experiment_record(const Summary& summary, const Experiment& experiment) {
  Json record = {{"density_unit", unit_text(experiment.density_unit)},
                 {"measure", experiment.measure()},
                 {"caveat", experiment.caveat},
                 {"by_animal", experiment.by_animal},
                 {"reference", experiment.reference},
                 {"methods", methods_record(summary, experiment)}};
  record["percents"] = threshold_percents;
  for (const Sensitivity& each : sensitivity_of(summary)) record["sensitivities"].push_back(sensitivity_record(each));
  for (const Measured& measured : compare_measures(summary)) record["measures"].push_back(measure_record(measured));
  for (const Group& group : experiment.groups) {
    record["groups"].push_back(group_record(summary, experiment, group));
    for (const Animal& animal : group.animals) {
      if (animal.name.empty()) continue;
      record["animals"].push_back({{"name", animal.name},
                                   {"group", group.name},
                                   {"images", animal.rows.size()},
                                   {"mean", figure_text(animal.mean)}});
    }
  }
  return record;
}

Json image_record(const Summary& summary, size_t number, Json links) {
  const Row& row = summary.rows[number];
  const Result& result = summary.results[number];
  Json item = {{"name", row.name}, {"group", row.group}, {"animal", row.animal}, {"verdict", result.verdict}};
  if (!result.verified()) {
    item["message"] = result.message;
    return item;
  }
  item.update({{"count", figure_in(result.count)},
               {"bars", figures_in(result.bars)},
               {"chance", figure_in(result.chance)},
               {"puncta", figures_in(result.puncta)},
               {"thresholds", threshold_ranges(summary, {number})},
               {"certificate", certificate_file(row)},
               {"sha256", result.sha256}});
  add_density_of(item, result);
  if (summary.reports) item["report"] = report_file(row);
  if (summary.objects) links.push_back({{"file", objects_file(row)}, {"holds", "objects"}});
  if (summary.labels) links.push_back({{"file", labels_file(row)}, {"holds", "labels"}});
  if (summary.bars) links.push_back({{"file", bars_file(row)}, {"holds", "bars"}});
  item["links"] = std::move(links);
  return item;
}

// Those that no row fills are left out.
void add_columns(Json& record, const Summary& summary) {
  const auto any_result = [&](auto has) { return std::ranges::any_of(summary.results, has); };
  const Json shown = {
      {"counts", summary.has_counts()},
      {"barcode", summary.recipe.barcode},
      {"shows_thresholds", !summary.recipe.barcode || !median_thresholds(summary).empty()},
      {"shows_animal", std::ranges::any_of(summary.rows, [](const Row& row) { return !row.animal.empty(); })},
      {"shows_density", any_result([](const Result& result) { return !result.density.empty(); })},
      {"shows_puncta", any_result([](const Result& result) { return !result.puncta.empty(); })},
      {"shows_chance", any_result([](const Result& result) { return !result.chance.empty(); })}};
  constexpr ptrdiff_t always = 4;
  record.update(shown);
  record["columns"] = always + std::count(shown.begin(), shown.end(), true);
}

void add_images(Json& record, const Summary& summary) {
  std::vector<Json> links(summary.rows.size(), Json::array());
  size_t number = 0;
  const auto add_warnings = [&](const char* list, const std::vector<Warning>& warnings) {
    for (const Warning& warning : warnings) {
      record[list].push_back({{"number", ++number},
                              {"scope", summary.scope_of(warning.rows)},
                              {"text", warning.message},
                              {"is_omission", warning.is_omission}});
      for (const size_t row : warning.rows) links[row].push_back({{"warning", number}});
    }
  };
  add_warnings("doubts", warnings_across_rows(summary, summary.edition->wording()));
  add_warnings("warnings", merged_warnings(summary.results, summary.edition->wording()));
  for (size_t i = 0; i < summary.rows.size(); ++i) {
    record["rows"].push_back(image_record(summary, i, std::move(links[i])));
    for (const RoiResult& roi : summary.results[i].rois) {
      record["rois"].push_back({{"image", summary.rows[i].name},
                                {"group", summary.rows[i].group},
                                {"name", roi.name},
                                {"count", figure_in(roi.count)}});
      add_density_of(record["rois"].back(), roi);
    }
  }
}

}  // namespace

void write_index(const Summary& summary, const Sink& write) {
  const size_t images = summary.rows.size(), verified = summary.verified();
  Json record = {{"images", images},
                 {"verified", verified},
                 {"failed", verified < images ? Json(images - verified) : Json()},
                 {"notes", summary.edition->wording().known(
                               {left_out_note(summary), shortened_note(summary), thresholds_note(summary)})},
                 {"version", summary.version},
                 {"recipe", recipe_json(summary.recipe)},
                 {"own_thresholds", summary.has_own_thresholds()},
                 {"shared_region", summary.shared_region}};
  add_columns(record, summary);
  add_images(record, summary);
  if (verified > 0 && summary.has_counts()) {
    const Experiment experiment = experiment_of(summary);
    record["experiment"] = experiment_record(summary, experiment);
    record["drawing"] = figure_drawing(summary, experiment);
  }
  write(summary.edition->fill({"index", std::move(record)}));
}

}  // namespace homcert::batch
