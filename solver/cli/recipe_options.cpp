#include "solver/cli/recipe_options.hpp"

#include "common/io/atomic_file.hpp"

namespace homcert::cli {

Option RecipeOptions::value(const std::string& key, const std::string& shown, const std::string& help) {
  return {"--" + key, shown, help, &values_[key]};
}

Option RecipeOptions::flag(const std::string& key, const std::string& help) {
  return {"--" + key, "", help, &flags_[key]};
}

std::vector<Option> RecipeOptions::options() {
  return {
      {"--recipe", "FILE", "Read the options below from a JSON file; flags override it", &load_path_},
      {"--save-recipe", "FILE", "Write the options below to a JSON file", &save_path_},
      value("series", "N", "Which image of a file that holds several, counted from 1"),
      value("axes", "AXES", "What the planes are, slowest first, such as ZYX or CYX"),
      value("channel", "N[,N[,N]]", "The channel of each marker, counted from 1"),
      value("frame", "N", "The time point, counted from 1"),
      value("project", "max", "Flatten a volume to the brightest value along z"),
      value("median", "RADIUS", "Smooth each slice with a median filter"),
      value("gaussian", "SIGMA", "Smooth each slice with a Gaussian; sigma is in pixels"),
      value("top-hat", "RADIUS", "Remove the background; choose a radius above the objects'"),
      value("threshold", "T[,T[,T]]",
            "Foreground is value >= T: a number, otsu (the default) or a percentile such as 99%"),
      flag("invert", "Foreground is value < T"),
      value("region", "FILE", "Count only within a mask image, ImageJ .roi or RoiSet .zip, or NeuronJ .ndf"),
      value("region-planes", "all|own", "Each ROI applies to all slices (the default), or to its own"),
      value("width", "PIXELS", "The width of the region around traced lines"),
      value("pixel-size", "X[,Y[,Z]]", "Micrometres a pixel, in place of the file's calibration"),
      value("min-size", "N", "Count only objects of at least N pixels"),
      value("max-size", "N", "Count only objects of at most N pixels"),
      value("connectivity", "full|face", "Pixels join also at corners (full, the default), or only along sides (face)"),
      flag("triangulate", "Split each pixel of a 2D image into two triangles"),
      flag("transpose", "The matrices have a row, not a column, for each cell's boundary"),
  };
}

Recipe RecipeOptions::recipe() const {
  Recipe recipe = load_path_ ? load_recipe(*load_path_) : Recipe{};
  for (const auto& [key, text] : values_) {
    if (!text) continue;
    try {
      set_recipe_key(recipe, key, *text);
    } catch (const RecipeError& error) {
      // The message starts with the recipe's key, where the user typed a flag.
      const std::string message = error.what();
      throw InputError("--" + key + message.substr(message.find(' ')));
    }
  }
  for (const auto& [key, given] : flags_) {
    if (given) set_recipe_key(recipe, key, "true");
  }
  return recipe;
}

void RecipeOptions::save() const {
  if (save_path_) write_file_atomically(*save_path_, recipe_file_text(recipe(), *save_path_));
}

}  // namespace homcert::cli
