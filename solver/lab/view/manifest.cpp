#include "solver/lab/view/manifest.hpp"

#include <nlohmann/json.hpp>

#include "common/format/printable.hpp"
#include "common/io/paths.hpp"
#include "common/io/places.hpp"
#include "common/io/words.hpp"
#include "common/platform/files.hpp"
#include "solver/lab/batch/names.hpp"

namespace homcert::view {
namespace {

using Cells = std::vector<std::string>;

std::string manifest_line(const Cells& cells) {
  std::string line;
  for (const std::string& cell : cells) {
    line += line.empty() ? "\"" : ",\"";
    // A spreadsheet would take it for a formula. The batch trims the space away.
    if (cell.find_first_of("=+-@") == 0) line += ' ';
    for (const char letter : cell) line.append(letter == '"' ? 2 : 1, letter);
    line += '"';
  }
  return line + '\n';
}

std::string thresholds_cell(const std::vector<Threshold>& thresholds) {
  Cells words;
  for (const Json& threshold : thresholds_json(thresholds)) {
    words.push_back(threshold.is_string() ? threshold.get<std::string>() : json_text(threshold));
  }
  return batch::joined(words, ";");
}

std::string path_cell(const std::string& path, const OutputFolder& output) {
  std::string cell = way_to(resolved_path(output.path() + '.'), path);
  if (printable(cell) != cell || cell.ends_with(' ')) {
    throw InputError(path + ": a manifest cannot spell this name; rename the file");
  }
  return is_letter(cell[0]) || is_digit(cell[0]) || cell[0] == '.' || is_absolute(cell) ? cell : "./" + cell;
}

}  // namespace

BatchRegions survey_regions(const Collection& collection, const Settings& settings,
                            const std::vector<Drawing>& drawings) {
  BatchRegions regions;
  for (const size_t row : collection.plan.usable_rows()) {
    regions.any_own = regions.any_own || !collection.plan.rows[row].region.empty();
    Trial trial;
    try {
      trial = make_trial(collection, row, settings, drawings[row]);
    } catch (const InputError&) {
      continue;  // it will fail alone, and the summary will say why
    }
    ++regions.images;
    regions.with_region += trial.region ? 1 : 0;
    regions.traced += trial.recipe.width != 0 ? 1 : 0;
    regions.on_own_planes += trial.recipe.own_planes ? 1 : 0;
    regions.any_drawn = regions.any_drawn || trial.drawn;
    regions.width = std::max(regions.width, trial.recipe.width);
  }
  return regions;
}

Recipe recipe_for_all(const Settings& settings, const BatchRegions& regions) {
  Recipe recipe = settings.recipe;
  recipe.region = regions.with_region != 0;
  recipe.width = regions.width;
  recipe.own_planes = recipe.region && regions.on_own_planes == regions.images;
  return recipe;
}

bool has_new_thresholds(const Collection& collection, const Settings& settings, const std::vector<Drawing>& drawings) {
  const auto chosen = [&](const Drawing& drawing) { return own_thresholds(settings, drawing); };
  return !std::ranges::equal(drawings, collection.plan.rows, {}, chosen, &batch::Row::thresholds);
}

std::string manifest_text(const Collection& collection, const Settings& settings, const std::vector<Drawing>& drawings,
                          OutputFolder& output) {
  const std::vector<batch::Row>& rows = collection.plan.rows;
  size_t files = 1;
  for (const size_t number : collection.plan.usable_rows()) files = std::max(files, rows[number].files.size());
  Cells header{"name", "group", "animal", "series", "region"};
  for (size_t i = 1; i <= files; ++i) header.push_back(files == 1 ? "image" : "image" + std::to_string(i));
  const bool lists_thresholds =
      std::ranges::any_of(drawings, [&](const Drawing& drawing) { return !own_thresholds(settings, drawing).empty(); });
  if (lists_thresholds) header.emplace_back("threshold");
  std::string text = manifest_line(header);
  for (size_t number = 0; number < rows.size(); ++number) {
    const batch::Row& row = rows[number];
    const std::vector<Shape>& shapes = drawings[number].shapes;
    std::string region = settings.in_region ? collection.given_region(number) : "";
    if (settings.in_region && !shapes.empty()) region = output.path_of(output.keep(row.stem, region_content(shapes)));
    Cells cells{printable(row.name), printable(row.group), printable(row.animal),
                row.series == 0 ? "" : std::to_string(row.series), region.empty() ? "" : path_cell(region, output)};
    // A row that has a problem is listed without files, so that the summary still has it as failed.
    const Cells paths = row.problem.empty() ? collection.files_of(number) : Cells();
    for (size_t i = 0; i < files; ++i) cells.push_back(i < paths.size() ? path_cell(paths[i], output) : "");
    if (lists_thresholds) cells.push_back(thresholds_cell(drawings[number].thresholds));
    text += manifest_line(cells);
  }
  return text;
}

SavedThresholds save_thresholds(const Collection& collection, Settings settings, const std::vector<Drawing>& drawings,
                                OutputFolder& output) {
  settings.each_image = true;
  const Recipe recipe = recipe_for_all(settings, survey_regions(collection, settings, drawings));
  const std::vector<FileContent> contents{{".csv", manifest_text(collection, settings, drawings, output)},
                                          {".recipe.json", recipe_file_text(recipe, "")}};
  const std::string stem = output.keep_together("thresholds", contents);
  return {output.path_of(stem + contents[0].ending), output.path_of(stem + contents[1].ending)};
}

}  // namespace homcert::view
