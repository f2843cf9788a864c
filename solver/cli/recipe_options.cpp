#include "solver/cli/recipe_options.hpp"

#include <array>
#include "common/recipe/keys.hpp"
#include "solver/lab/saved_recipe.hpp"
#include "solver/lab/thresholds.hpp"

namespace homcert::cli {

Option RecipeOptions::option(const std::string& name) {
  constexpr std::array topics{Topic::markers, Topic::filters,  Topic::puncta, Topic::place,
                              Topic::objects, Topic::barcodes, Topic::proof};
  const RecipeKey& key = *find_recipe_key(name);
  Option made{key.flag(), key.shown, key.help, &switches_[name]};
  if (!key.shown.empty()) made.target = &values_[name];
  made.topic = topics.at(static_cast<size_t>(key.topic));
  return made;
}

std::vector<Option> RecipeOptions::barcode_options() {
  std::vector<Option> all;
  for (const RecipeKey& key : recipe_keys()) {
    if (key.topic == RecipeKey::Topic::barcodes && key.name != "barcode") all.push_back(option(key.name));
  }
  return all;
}

std::vector<Option> RecipeOptions::options() {
  std::vector<Option> all = under(
      Topic::recipes, {{"--protocol", "synbot",
                        "Start from a published set of steps: --rolling-ball 50 --gaussian 0.57 --punctum-min-size 4 "
                        "--exclude-edges --fill-holes",
                        &protocol_},
                       {"--recipe", "FILE", "Start from your own saved settings; flags override them", &load_path_},
                       {"--save-recipe", "FILE", "Save the settings, for --recipe", &save_path_},
                       {"--fix-thresholds", "", "With --save-recipe: save the thresholds that were found, as numbers",
                        &fix_thresholds_}});
  for (const RecipeKey& key : recipe_keys()) {
    if (key.topic != RecipeKey::Topic::barcodes) all.push_back(option(key.name));
  }
  add_options(
      all, under(Topic::puncta, {{"--keep-edges", "", "Undo the --exclude-edges of a recipe or protocol", &keep_edges_},
                                 {"--keep-holes", "", "Undo its --fill-holes", &keep_holes_}}));
  return all;
}

RecipeChoice RecipeOptions::choice() const {
  if (fix_thresholds_ && !save_path_) throw InputError("--fix-thresholds needs --save-recipe FILE");
  RecipeChoice choice{load_path_};
  if (protocol_) choice.keys.emplace_back("protocol", *protocol_);
  for (const auto& [key, text] : values_) {
    if (text) choice.keys.emplace_back(key, *text);
  }
  for (const auto& [key, given] : switches_) {
    if (given) choice.keys.emplace_back(key, "true");
  }
  if (keep_edges_) choice.keys.emplace_back("exclude_edges", "false");
  if (keep_holes_) choice.keys.emplace_back("fill_holes", "false");
  return choice;
}

void RecipeOptions::advise_on_saved(const Recipe& used, const std::vector<Level>& found) const {
  if (!save_path_) return;
  const auto tell = [&](const std::string& text) {
    std::fprintf(stderr, "homcert: %s\n", printable(*save_path_ + text).c_str());
  };
  if (!found.empty() && !lab::awaits_thresholds(used) &&
      solver::thresholds_vary(lab::as_saved(used, found, saving()))) {
    tell(" has no fixed threshold, so each image will get its own. To save the numbers found here (--threshold " +
         solver::thresholds_text(found) + "), run this again with --fix-thresholds.");
  }
  if (!used.region_path.empty()) {
    tell(" names the region " + used.region_path +
         ". To count each image of a batch in the region beside it, add --own-regions to homcert batch.");
  }
}

}  // namespace homcert::cli
