#include "solver/lab/tune/example.hpp"

#include <algorithm>

#include "common/recipe/prepare.hpp"
#include "solver/lab/batch/files.hpp"
#include "solver/lab/batch/plan.hpp"

namespace homcert::tune {
namespace {

// Thresholds are yet to be found. A number that any image can hold stands in for them.
Recipe with_stand_in_thresholds(Recipe recipe) {
  if (recipe.thresholds.empty()) recipe.thresholds.emplace_back();
  for (Threshold& threshold : recipe.thresholds) {
    if (threshold.method != Threshold::Method::value) threshold = {Threshold::Method::value, 0};
  }
  return recipe;
}

// `row` is the name of a manifest's row, or empty.
void add_example(Examples& all, const std::string& row, const std::vector<std::string>& files,
                 const std::string& points, const Recipe& given, const PointOptions& options) {
  const Recipe recipe = with_stand_in_thresholds(given);
  Inputs inputs = read_inputs(files, recipe, 1);
  inputs.banding = always_held;
  for (const Input& input : inputs.data) {
    if (!input.is_image()) {
      throw Fault(about(input.path, coded("points_for_manifest")));
    }
    all.files.push_back(input.path);
    for (const FileBytes& slice : input.files) all.files.push_back(slice.name);
  }
  all.files.insert(all.files.end(), {points, recipe.region_path});
  PointFile file = read_point_file(points);
  // Refuses now what `synapses` would refuse after the search.
  if (all.images.empty()) apply_recipe(inputs, recipe, false);
  Example example{row, read_segmentation(inputs, recipe), {}};
  for (Marker& marker : example.segmentation.markers) marker.filtered = {};
  for (size_t i = 0; row.empty() && i < files.size(); ++i)
    (example.name += i == 0 ? "" : ", ") += inputs.data[i].name();

  const ImageInfo image = inputs.data[0].open_image({recipe.series, recipe.axes})->info();
  Marks marks;
  try {
    marks = place_marks(std::move(file), options, image, example.segmentation);
  } catch (const InputError& error) {
    throw Fault(about(points, message_of(error)));
  }
  example.marks = std::move(marks.places);
  for (const std::string& text : say_each(example.segmentation.descriptions))
    all.notes.emplace_back("Read " + text) += '.';
  for (const Message& note : marks.notes)
    all.warnings.push_back(coded("about_marks", {{"file", points}, {"note", note}}));
  for (const Message& warning : example.segmentation.warnings) {
    all.warnings.push_back(row.empty() ? warning : about(row, warning));
  }
  all.images.push_back(std::move(example));
}

}  // namespace

Examples read_example(const std::vector<std::string>& files, const std::string& points, const Recipe& recipe,
                      const PointOptions& options) {
  Examples all;
  add_example(all, "", files, points, recipe, options);
  return all;
}

Examples read_manifest_examples(const std::string& manifest, const Recipe& recipe, const PointOptions& options) {
  if (kind_of(manifest) == FileKind::folder || looks_like_image(first_bytes(manifest))) {
    throw Fault(about(manifest, coded("points_missing", {{"in_file", true}})));
  }
  const batch::Plan plan = batch::plan_manifest(manifest);
  Examples all{.files = {manifest}, .notes = plan.notes};
  const std::string in_manifest = manifest + ": ";
  for (const batch::Row& row : plan.rows) {
    if (row.points.empty()) continue;
    if (!row.problem.empty()) throw Fault(about(manifest, row.problem));
    std::vector<std::string> files = row.files;
    for (std::string& file : files) file = plan.path_of(file);
    Recipe own = plan.completed(recipe);
    if (row.series != 0) own.series = row.series;
    if (!row.region.empty()) own.region_path = plan.path_of(row.region);
    add_example(all, row.name, files, plan.path_of(row.points), own, options);
  }
  if (all.images.empty()) throw InputError(in_manifest + "no row has marks; name their files in a column points");
  if (const size_t unmarked = plan.rows.size() - all.images.size(); unmarked != 0) {
    all.notes.push_back("Left out " + counted(unmarked, "row") + " with no points.");
  }
  return all;
}

}  // namespace homcert::tune
