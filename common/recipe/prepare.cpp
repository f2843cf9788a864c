#include "common/recipe/prepare.hpp"

#include <algorithm>
#include <functional>
#include <nlohmann/json.hpp>

#include "common/format/reader.hpp"
#include "common/image/refusals.hpp"
#include "common/io/ranking.hpp"
#include "common/recipe/derived.hpp"
#include "common/recipe/distance.hpp"
#include "common/recipe/foreground.hpp"
#include "common/recipe/levels.hpp"
#include "common/recipe/segmentation.hpp"
#include "common/text/complex_files.hpp"
#include "common/text/numbers.hpp"
#include "common/text/perseus_grid.hpp"
#include "common/wording/message.hpp"

namespace homcert {
namespace {

// `demand` is the key that needs an image, if one does.
[[noreturn]] void not_an_image(const Input& input, const Message& demand = {}) {
  if (input.files[0].bytes->empty()) throw RecipeError(about(input.path, "the file is empty"));
  throw RecipeError(about(input.path, coded("not_an_image", {{"key", demand}})));
}

// Of a file that was read as facets. Its labels spare most files a second reading.
bool has_levels(const std::vector<std::string>& labels, const FileBytes& file) {
  if (std::ranges::none_of(labels, [](const std::string& label) { return label == ":" || is_fraction(label); }))
    return false;
  try {
    read_filtered_files({file}, false);
    return true;
  } catch (const InputError&) {
    return false;
  }
}

Prepared prepare_complex(const Inputs& inputs, const Recipe& recipe) {
  if (const std::string flag = inputs.region ? "--region" : image_flag(recipe); !flag.empty()) {
    not_an_image(inputs.data[0], control(flag));
  }
  require_barcode_for_its_keys(recipe);
  std::vector<FileBytes> files;
  files.reserve(inputs.data.size());
  for (const Input& input : inputs.data) files.push_back(input.files[0]);
  ComplexFiles complex;
  try {
    complex = (recipe.barcode ? read_filtered_files : read_complex_files)(files, recipe.transpose);
  } catch (const NowRefused&) {
    throw;
  } catch (const InputError& error) {
    // Whether matrices make a complex depends on the recipe, and on their order.
    const Message cause = message_of(error);
    throw RecipeError(is_perseus_grid(files[0]) ? coded("maybe_grid", {{"cause", cause}}) : cause);
  }
  if (recipe.transpose && complex.subject.kind != ComplexKind::matrices) {
    throw RecipeError(about(files[0].name, coded("transpose_needs_matrices")));
  }
  Prepared prepared;
  prepared.head.subject = std::move(complex.subject);
  prepared.revisions = std::move(complex.revisions);
  prepared.warnings = std::move(complex.warnings);
  const Subject& subject = prepared.head.subject;
  // Every grid starts with a facet of one vertex, which spares other files a second reading.
  if (subject.facets.width() > 0 && subject.facets.column(0).size() == 1 && is_perseus_grid(files[0])) {
    prepared.warnings.push_back(doubt_on_grid(files[0]));
  }
  if (!recipe.barcode && has_levels(complex.labels, files[0]))
    prepared.warnings.push_back(coded("levels_read_as_vertices"));
  prepared.head.derived = derived_from_labels(complex.labels, prepared.warnings);
  prepared.figures = with_codes(prepared.head.derived, prepared.warnings);
  prepared.notes.push_back("Read as " + complex.format + (recipe.transpose ? ", transposed." : "."));
  return prepared;
}

// One note for all markers if their words are the same, or else one for each.
void add_notes(Prepared& prepared, size_t markers, const std::string& heading,
               const std::function<std::string(size_t)>& words) {
  bool alike = true;
  for (size_t i = 1; i < markers; ++i) alike = alike && words(i) == words(0);
  for (size_t i = 0; i < (alike ? 1 : markers); ++i) {
    if (words(i).empty()) continue;
    prepared.notes.push_back(heading + (alike ? "" : ", in marker " + std::to_string(i + 1)) + ": " + words(i) + '.');
  }
}

std::string processing_words(const Recipe& recipe, size_t marker) {
  const std::string filters = say(filter_words(recipe, marker));
  std::string words = recipe.z_range ? "slices " + recipe.z_range->text() : "";
  for (const std::string& step : {std::string(recipe.project ? "maximum projection" : ""), filters}) {
    words += words.empty() || step.empty() ? step : ", then " + step;
  }
  return words;
}

std::string threshold_note(const Marker& marker) {
  const std::string reason = marker.reason.empty() ? "" : " (" + say(marker.reason) + ')';
  return level_text(marker.threshold) + " in " + say(marker.name.whole()) + reason;
}

std::string foreground_note(const Segmentation& segmentation) {
  std::string note;
  for (const Marker& marker : segmentation.markers) {
    note += note.empty() ? "Foreground: " : ", and ";
    note += (segmentation.recipe.invert ? "values < " : "values >= ") + threshold_note(marker);
  }
  return note + '.';
}

std::string levels_note(const Segmentation& segmentation) {
  const std::string order = segmentation.recipe.invert ? ", dark first." : ", bright first.";
  if (segmentation.markers.size() == 1)
    return "Levels: the values of " + say(segmentation.markers[0].name.whole()) + order;
  std::string note;
  for (const Marker& marker : segmentation.markers) {
    note += note.empty() ? "Levels: the percentage that all markers reach, where 100 is " : ", and ";
    note += threshold_note(marker);
  }
  return note + order;
}

void take_mask(Segmentation& segmentation, Prepared& prepared) {
  Assessed assessed = assess_mask(segmentation);
  prepared.head.subject.mask = std::move(assessed.assessment.mask);
  prepared.head.derived = std::move(assessed.derived);
  prepared.figures = std::move(assessed.figures);
}

void warn_unless_cubes(Segmentation& segmentation) {
  const std::optional<Calibration>& size = segmentation.calibration;
  if (!size || size->screen_resolution) return;
  std::vector<double> sides{size->x, size->y};
  if (size->z) sides.push_back(*size->z);
  if (!side_of_cube(sides)) warn(segmentation, coded("not_cubes", {{"depth", size->z.has_value()}}));
}

void take_levels(Segmentation& segmentation, Prepared& prepared) {
  const Recipe& recipe = segmentation.recipe;
  prepared.head.subject.mask.shape = segmentation.markers[0].raw.shape;
  const Filtration& filtration = prepared.head.subject.filtration.emplace(
      recipe.distance ? distance_levels(segmentation, judged_mask(segmentation)) : marker_levels(segmentation));
  if (filtration.levels.empty()) {
    warn(segmentation, coded("nothing_enters"));
  } else if (recipe.stop_at && !prepared.head.subject.is_in(filtration.levels[0], *recipe.stop_at)) {
    warn(segmentation, coded("stops_before_first", {{"first", level_json(filtration.levels[0])}}));
  }
  if (recipe.distance) warn_unless_cubes(segmentation);
  if (recipe.prominence && !recipe.thresholds.empty() && !recipe.distance) {
    warn(segmentation, coded("peaks_below_threshold"));
  }
  prepared.head.derived = derived_from_segmentation(segmentation);
  prepared.figures = with_assessment(prepared.head.derived, {.skeleton = skeleton_of(segmentation)}, segmentation);
}

Prepared prepare_image(const Inputs& inputs, const Recipe& recipe, bool colocalize) {
  const std::string& path = inputs.data[0].path;
  require_image_recipe(path, recipe);
  Segmentation segmentation = read_segmentation(inputs, recipe);
  if (colocalize && segmentation.markers.size() < 2) {
    throw RecipeError(about(path, coded("needs_two_markers")));
  }
  if (recipe.triangulate && segmentation.markers[0].raw.shape.size() != 2) {
    throw RecipeError(about(path, coded("triangulate_volume")));
  }

  Prepared prepared;
  Subject& subject = prepared.head.subject;
  subject.kind = recipe.triangulate ? ComplexKind::triangulated : ComplexKind::cubical;
  subject.connectivity = recipe.connectivity;
  if (recipe.barcode && !recipe.distance && !recipe.invert && !inputs.data[0].is_image()) {
    warn(segmentation, coded("high_values_first"));
  }
  (recipe.barcode ? take_levels : take_mask)(segmentation, prepared);
  prepared.warnings = segmentation.warnings;
  prepared.revisions = segmentation.revisions;

  for (const Message& file : segmentation.descriptions) prepared.notes.push_back("Read " + say(file) + '.');
  const size_t markers = segmentation.markers.size();
  add_notes(prepared, markers, "Before the threshold", [&](size_t i) { return processing_words(recipe, i); });
  const bool has_mask = !recipe.barcode || recipe.distance;
  prepared.notes.push_back(has_mask ? foreground_note(segmentation) : levels_note(segmentation));
  if (has_mask) add_notes(prepared, markers, "Puncta kept", [&](size_t i) { return say(puncta_words(recipe, i)); });
  if (recipe.distance) prepared.notes.push_back(level_units(prepared.head.derived));
  for (const Message& gate : gate_words(segmentation)) prepared.notes.push_back("Region: " + say(gate) + '.');
  if (segmentation.region && inputs.region) {
    prepared.notes.push_back("Region: the " + std::to_string(count_pixels(segmentation.region->mask)) +
                             " pixels that " + inputs.region->name() +
                             (segmentation.within || segmentation.outside ? " selects of those." : " selects."));
  }
  return prepared;
}

}  // namespace

Assessed assess_mask(Segmentation& segmentation) {
  Assessed assessed{assess(segmentation)};
  const std::string derived = derived_from_segmentation(segmentation);
  assessed.derived = segmentation.recipe.selects_puncta() ? with_puncta(derived, assessed.assessment) : derived;
  assessed.figures = with_assessment(derived, assessed.assessment, segmentation);
  return assessed;
}

void record_recipe(Head& head, const Recipe& recipe) {
  head.recipe = recipe_json(recipe);
  head.filter = recipe.filter;
  head.version = recipe_version(head.recipe);
  if (recipe.barcode) read_barcode_keys(parse_json(head.recipe), head);
  if (recipe.stop_at) stop_levels(head.subject, *recipe.stop_at);
}

Prepared apply_recipe(const Inputs& inputs, const Recipe& recipe, bool colocalize) {
  if (inputs.data.empty()) throw RecipeError("there is no input to read");
  const auto is_grid = [](const Input& input) { return is_perseus_grid(input.files[0]); };
  const bool grid_is_image = recipe.barcode || !image_flag(recipe).empty() || inputs.data.size() > 1;
  const bool images =
      colocalize || std::ranges::any_of(inputs.data, &Input::is_image) || (grid_is_image && is_grid(inputs.data[0]));
  for (const Input& input : inputs.data) {
    if (images && !input.is_image() && !is_grid(input)) not_an_image(input);
  }
  Prepared prepared = images ? prepare_image(inputs, recipe, colocalize) : prepare_complex(inputs, recipe);
  record_recipe(prepared.head, recipe);
  for (const Revision& revision : prepared.revisions) {
    prepared.head.version = std::max(prepared.head.version, revision.version);
  }
  return prepared;
}

Prepared prepare(const std::vector<std::string>& paths, const Recipe& recipe, const PrepareOptions& options) {
  const Inputs inputs = read_inputs(paths, recipe, options.threads);
  Prepared prepared = apply_recipe(inputs, recipe, options.colocalize);
  prepared.head.sources = inputs.sources();
  return prepared;
}

}  // namespace homcert
