#include "solver/lab/view/trial.hpp"

#include <nlohmann/json.hpp>

#include "common/io/sha256.hpp"
#include "common/text/decode.hpp"
#include "solver/lab/batch/files.hpp"
#include "solver/lab/view/refusal.hpp"

namespace homcert::view {
namespace {

constexpr double usual_width = 20;

Input input_in_memory(const FileContent& content) {
  const FileBytes file{"the drawn region", std::make_shared<const std::string>(content.bytes)};
  return {file.name, false, {file}, std::async(std::launch::deferred, [file] { return file.sha256(); })};
}

struct RegionKind {
  bool has_lines = false, has_rois = false;
};

RegionKind kind_of_region(const Input& input) {
  if (input.is_image()) return {};
  const std::string& bytes = *input.files[0].bytes;
  Outlines outlines;
  try {
    if (bytes.starts_with("Iout")) {
      read_roi(bytes, outlines);
    } else if (bytes.starts_with("PK")) {
      read_roi_set(bytes, outlines);
    } else {
      read_tracing(decode_text(bytes), outlines);
    }
  } catch (const InputError& error) {
    throw InputError(input.path + ": " + error.what());
  }
  return {!outlines.lines.empty(), !outlines.rois.empty()};
}

void require_no_pipe(const std::string& path) {
  if (kind_of(path) == FileKind::other) throw InputError(path + ": it is not a regular file");
}

}  // namespace

Settings parse_settings(const Json& settings) try {
  if (!settings.is_object()) throw Refusal("the settings must be a JSON object");
  Json keys = settings;
  const bool in_region = keys.value("in_region", Json(true)) != false;
  const bool each_image = keys.value("each_image", Json(true)) != false;
  keys.erase("in_region");
  keys.erase("each_image");
  for (const char* key : {"region", "barcode", "prominence", "distance", "max_degree", "stop_at", "transpose"}) {
    if (keys.contains(key)) throw Refusal(std::string("the view has no setting \"") + key + '"');
  }
  Recipe recipe = parse_recipe(json_text(keys));
  if (recipe.gate_files() > 0) throw RecipeError(coded("gate_file_in_view"));
  Recipe with_region = recipe;
  with_region.region = true;
  require_image_recipe("", with_region);
  return {std::move(recipe), in_region, each_image};
} catch (const RecipeError& error) {
  throw Refusal(error.what());
}

Json settings_json(const Settings& settings) {
  Json keys = parse_json(recipe_json(settings.recipe));
  keys["in_region"] = settings.in_region;
  keys["each_image"] = settings.each_image;
  keys.emplace("width", usual_width);
  return keys;
}

FileContent recipe_content(const Settings& settings) {
  Recipe recipe = settings.recipe;
  recipe.width = 0;
  recipe.own_planes = false;
  return {".json", recipe_file_text(recipe, "")};
}

std::vector<Threshold> own_thresholds(const Settings& settings, const Drawing& drawing) {
  return settings.each_image ? drawing.thresholds : std::vector<Threshold>();
}

Trial make_trial(const Collection& collection, size_t row, const Settings& settings, const Drawing& drawing) {
  batch::Row image = collection.plan.rows.at(row);
  image.thresholds = own_thresholds(settings, drawing);
  if (!image.problem.empty()) throw Fault(image.problem);
  Trial trial{row, collection.files_of(row), batch::recipe_for(settings.recipe, image)};
  trial.marks = drawing.marks;
  for (const std::string& file : trial.files) require_no_pipe(file);

  Recipe& recipe = trial.recipe;
  const std::string given = collection.given_region(row);
  if (settings.in_region && !drawing.shapes.empty()) {
    trial.region = input_in_memory(trial.drawn.emplace(region_content(drawing.shapes)));
  } else if (settings.in_region && !given.empty()) {
    require_no_pipe(given);
    trial.region = read_input(recipe.region_path = given, 1);
  }
  recipe.region = trial.region.has_value();
  // The settings are held from image to image, but a recipe may have only those that its region can obey.
  const RegionKind kind = trial.region ? kind_of_region(*trial.region) : RegionKind{};
  if (!kind.has_lines) recipe.width = 0;
  if (kind.has_lines && recipe.width == 0) recipe.width = usual_width;
  recipe.own_planes = recipe.own_planes && kind.has_rois;
  return trial;
}

}  // namespace homcert::view
