#include "common/recipe/prepare.hpp"

#include <algorithm>

#include "common/recipe/derived.hpp"
#include "common/recipe/foreground.hpp"
#include "common/recipe/segmentation.hpp"
#include "common/text/complex_files.hpp"
#include "common/text/perseus_grid.hpp"

namespace homcert {
namespace {

[[noreturn]] void not_an_image(const Input& input, const std::string& demand) {
  if (input.files[0].bytes->empty()) throw RecipeError(input.path + ": the file is empty");
  throw RecipeError(input.path + ": not a known image format (TIFF, PNG, JPEG, PNM, .npy), and " + demand);
}

Prepared prepare_complex(const Inputs& inputs, const Recipe& recipe) {
  if (const char* flag = inputs.region ? "--region" : image_flag(recipe)) {
    not_an_image(inputs.data[0], std::string(flag) + " applies only to images");
  }
  std::vector<FileBytes> files;
  files.reserve(inputs.data.size());
  for (const Input& input : inputs.data) files.push_back(input.files[0]);
  const std::string as_image = "to read it as an image, give --threshold";
  ComplexFiles complex;
  try {
    complex = read_complex_files(files, recipe.transpose);
  } catch (const InputError& error) {
    // Whether matrices make a complex depends on the recipe, and on their order.
    throw RecipeError(error.what() +
                      (is_perseus_grid(files[0]) ? " (it looks like a Perseus grid; " + as_image + ')' : ""));
  }
  if (recipe.transpose && complex.subject.kind != ComplexKind::matrices) {
    throw RecipeError(files[0].name + ": --transpose applies only to matrices");
  }
  Prepared prepared;
  prepared.head.subject = std::move(complex.subject);
  prepared.head.derived = derived_from_labels(complex.labels);
  prepared.revisions = std::move(complex.revisions);
  const Subject& subject = prepared.head.subject;
  // Every grid starts with a facet of one vertex, which spares other files a second reading.
  if (subject.facets.width() > 0 && subject.facets.column(0).size() == 1 && is_perseus_grid(files[0])) {
    prepared.warnings.push_back("The file was read as a list of facets, but looks like a Perseus grid; " + as_image +
                                '.');
    prepared.head.derived = with_warning(prepared.head.derived, prepared.warnings[0]);
  }
  prepared.notes.push_back("Read as " + complex.format + (recipe.transpose ? ", transposed." : "."));
  return prepared;
}

void require_image_recipe(const std::string& path, const Recipe& recipe) {
  if (recipe.transpose) throw RecipeError(path + ": --transpose applies only to matrices");
  if (recipe.triangulate && recipe.connectivity == Connectivity::face) {
    throw RecipeError("--triangulate takes pixels as squares, so it excludes --connectivity face");
  }
  if (recipe.width != 0 && !recipe.has_region()) {
    throw RecipeError("--width applies only to a --region of traced lines");
  }
  if (recipe.own_planes && !recipe.has_region())
    throw RecipeError("--region-planes applies only to a --region of ROIs");
  if (recipe.filter.min > recipe.filter.max) {
    throw RecipeError("--min-size is above --max-size, so nothing could be counted");
  }
}

std::string processing_note(const Recipe& recipe) {
  std::string steps;
  const auto add = [&](const std::string& step) { steps += (steps.empty() ? "" : ", then ") + step; };
  if (recipe.project) add("maximum projection");
  if (recipe.median != 0) add("median of radius " + std::to_string(recipe.median));
  if (recipe.gaussian != 0) add("Gaussian of sigma " + level_text(recipe.gaussian));
  if (recipe.top_hat != 0) add("top-hat of radius " + std::to_string(recipe.top_hat));
  return steps.empty() ? "" : "Before the threshold: " + steps + '.';
}

std::string foreground_note(const Segmentation& segmentation) {
  std::string note;
  for (const Marker& marker : segmentation.markers) {
    note += note.empty() ? "Foreground: " : ", and ";
    note += (segmentation.invert ? "values < " : "values >= ") + level_text(marker.threshold) + " in " + marker.name +
            (marker.reason.empty() ? "" : " (" + marker.reason + ')');
  }
  return note + '.';
}

Prepared prepare_image(const Inputs& inputs, const Recipe& recipe, bool colocalize) {
  const std::string& path = inputs.data[0].path;
  require_image_recipe(path, recipe);
  const Segmentation segmentation = read_segmentation(inputs, recipe);
  if (colocalize && segmentation.markers.size() < 2) {
    throw RecipeError(path + ": synapses need two markers; give two images, or --channel A,B");
  }
  if (recipe.triangulate && segmentation.markers[0].raw.shape.size() != 2) {
    throw RecipeError(path + ": it is a volume, and --triangulate applies only to 2D images");
  }

  Prepared prepared;
  Subject& subject = prepared.head.subject;
  subject.kind = recipe.triangulate ? ComplexKind::triangulated : ComplexKind::cubical;
  subject.connectivity = recipe.connectivity;
  subject.mask = segmentation.mask();
  prepared.head.derived = derived_from_segmentation(segmentation);
  prepared.warnings = segmentation.warnings;
  prepared.revisions = segmentation.revisions;

  for (const std::string& file : segmentation.descriptions) prepared.notes.push_back("Read " + file + '.');
  if (std::string note = processing_note(recipe); !note.empty()) prepared.notes.push_back(note);
  prepared.notes.push_back(foreground_note(segmentation));
  if (segmentation.region && inputs.region) {
    prepared.notes.push_back("Region: the " + std::to_string(count_pixels(segmentation.region->mask)) +
                             " pixels that " + inputs.region->name() + " selects.");
  }
  return prepared;
}

}  // namespace

Prepared apply_recipe(const Inputs& inputs, const Recipe& recipe, bool colocalize) {
  if (inputs.data.empty()) throw RecipeError("there is no input to read");
  const auto is_grid = [](const Input& input) { return is_perseus_grid(input.files[0]); };
  const bool grid_is_image = image_flag(recipe) != nullptr || inputs.data.size() > 1;
  const bool images =
      colocalize || std::ranges::any_of(inputs.data, &Input::is_image) || (grid_is_image && is_grid(inputs.data[0]));
  for (const Input& input : inputs.data) {
    if (images && !input.is_image() && !is_grid(input)) not_an_image(input, "each marker must be an image");
  }
  Prepared prepared = images ? prepare_image(inputs, recipe, colocalize) : prepare_complex(inputs, recipe);
  prepared.head.recipe = recipe_json(recipe);
  prepared.head.filter = recipe.filter;
  prepared.head.version = prepared.revisions.empty() ? recipe_version(recipe) : 2;
  return prepared;
}

Prepared prepare(const std::vector<std::string>& paths, const Recipe& recipe, const PrepareOptions& options) {
  const Inputs inputs = read_inputs(paths, recipe, options.threads);
  Prepared prepared = apply_recipe(inputs, recipe, options.colocalize);
  prepared.head.sources = inputs.sources();
  return prepared;
}

}  // namespace homcert
