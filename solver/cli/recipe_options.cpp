#include "solver/cli/recipe_options.hpp"

#include "solver/lab/thresholds.hpp"

namespace homcert::cli {
namespace {

// A protocol whose thresholds all came from a manifest has none to save.
bool awaits_thresholds(const Recipe& recipe) { return recipe.needs_thresholds && recipe.thresholds.empty(); }

}  // namespace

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
      {"--fix-thresholds", "", "With --save-recipe: save the thresholds that were found, as numbers", &fix_thresholds_},
      value("series", "N", "Which image of a file that holds several, counted from 1"),
      value("axes", "AXES", "What the planes are, slowest first, such as ZYX or CYX"),
      value("channel", "N[,N[,N]]", "The channel of each marker, counted from 1"),
      value("frame", "N", "The time point, counted from 1"),
      value("project", "max", "Flatten a volume to the brightest value along z"),
      {"--protocol", "synbot",
       "Short for --rolling-ball 50 --gaussian 0.57 --punctum-min-size 4 --exclude-edges --fill-holes", &protocol_},
      value("rolling-ball", "RADIUS", "ImageJ's Subtract Background. Each filter takes one value, or one a marker"),
      value("median", "RADIUS", "Smooth each slice with a median filter"),
      value("gaussian", "SIGMA", "Smooth each slice with a Gaussian; sigma is in pixels"),
      value("top-hat", "RADIUS", "Remove the background; choose a radius above the objects'"),
      value("dog", "SIGMA", "Sharpen crowded puncta: a Gaussian of this sigma, less one 1.6 times as wide"),
      value("threshold", "T[,T[,T]]",
            "Foreground is value >= T: a number, otsu (the default) or a percentile such as 99%"),
      flag("invert", "Foreground is value < T"),
      value("punctum-min-size", "N", "In each marker by itself, keep puncta of at least N pixels"),
      value("punctum-max-size", "N", "Likewise of at most N pixels"),
      flag("exclude-edges", "Drop puncta that touch the edge of the image"),
      {"--keep-edges", "", "Keep them, whatever the recipe or protocol says", &keep_edges_},
      flag("fill-holes", "Fill the holes in each marker's puncta"),
      {"--keep-holes", "", "Leave them, whatever the recipe or protocol says", &keep_holes_},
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

Option RecipeOptions::prominence_option() {
  return value("prominence", "P", "Count the peaks that stand at least P above the pass to a higher one");
}

Recipe RecipeOptions::recipe() const {
  if (fix_thresholds_ && !save_path_) throw InputError("--fix-thresholds needs --save-recipe FILE");
  Recipe recipe = load_path_ ? load_recipe(*load_path_) : Recipe{};
  if (protocol_) apply_protocol(recipe, *protocol_);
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
  if (keep_edges_) recipe.exclude_edges = false;
  if (keep_holes_) recipe.fill_holes = false;
  return recipe;
}

Recipe RecipeOptions::as_saved(Recipe used, const std::vector<Level>& found) const {
  if (!found.empty() && (fix_thresholds_ || (found.size() > 1 && !awaits_thresholds(used)))) {
    std::vector<Threshold> each(found.size());
    for (size_t i = 0; i < found.size(); ++i) {
      each[i] = fix_thresholds_ ? Threshold{Threshold::Method::value, found[i]} : solver::threshold_asked(used, i);
    }
    used.thresholds = std::move(each);
  }
  return used;
}

std::string RecipeOptions::text_to_save(const Recipe& used, const std::vector<Level>& found) const {
  return recipe_file_text(as_saved(used, found), save_path_.value_or(""));
}

void RecipeOptions::advise_on_saved(const Recipe& used, const std::vector<Level>& found) const {
  if (!save_path_) return;
  const auto tell = [&](const std::string& text) {
    std::fprintf(stderr, "homcert: %s\n", printable(*save_path_ + text).c_str());
  };
  if (!found.empty() && !awaits_thresholds(used) && solver::thresholds_vary(as_saved(used, found))) {
    tell(" has no fixed threshold, so each image will get its own. To save the numbers found here (--threshold " +
         solver::thresholds_text(found) + "), run this again with --fix-thresholds.");
  }
  if (!used.region_path.empty()) {
    tell(" names the region " + used.region_path +
         ". To count each image of a batch in the region beside it, add --own-regions to homcert batch.");
  }
}

}  // namespace homcert::cli
