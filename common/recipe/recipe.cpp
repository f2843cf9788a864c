// What a recipe's keys demand of its sources, and the named sets of them.
#include "common/recipe/recipe.hpp"

#include "common/recipe/keys.hpp"

namespace homcert {

Filters Recipe::filters_of(size_t marker) const {
  Filters sizes;
  for (const auto& [key, size] : filters) {
    if (size.of(marker) != 0) sizes[key] = size.of(marker);
  }
  return sizes;
}

void require_barcode_for_its_keys(const Recipe& recipe) {
  for (const RecipeKey& key : recipe_keys()) {
    if (key.topic == RecipeKey::Topic::barcodes && !recipe.barcode && !key.type.write(recipe, key.name).is_null()) {
      throw RecipeError(coded("key_needs_barcode", {{"key", control(key.flag())}}));
    }
  }
}

void require_image_recipe(const std::string& path, const Recipe& recipe) {
  if (recipe.transpose) throw RecipeError(about(path, coded("transpose_needs_matrices")));
  if (recipe.triangulate && recipe.connectivity == Connectivity::face) {
    throw RecipeError(coded("triangulate_with_face"));
  }
  if (recipe.barcode && recipe.triangulate) throw RecipeError(coded("triangulate_with_barcode"));
  require_barcode_for_its_keys(recipe);
  if (recipe.width != 0 && !recipe.has_region()) {
    throw RecipeError(coded("width_needs_region"));
  }
  if (recipe.own_planes && !recipe.has_region()) {
    throw RecipeError(coded("planes_need_region"));
  }
  for (const auto& [flag, gate] : {std::pair("--within", &recipe.within), {"--outside", &recipe.outside}}) {
    if (!gate->is_given() && (gate->threshold || gate->margin != 0)) {
      throw RecipeError(coded("gate_not_given", {{"key", control(flag)}}));
    }
  }
  if (recipe.barcode && (recipe.circles || (!recipe.distance && (recipe.exclude_border || recipe.grow.any())))) {
    throw RecipeError(coded("step_without_barcode"));
  }
  if (recipe.needs_thresholds && recipe.thresholds.empty()) {
    throw RecipeError(coded("protocol_needs_thresholds"));
  }
  for (size_t i = 0; i < most_markers; ++i) {
    if (recipe.punctum_max_size.of(i) != 0 && recipe.punctum_min_size.of(i) > recipe.punctum_max_size.of(i)) {
      throw RecipeError(
          coded("sizes_cross", {{"least", control("--punctum-min-size")}, {"most", control("--punctum-max-size")}}));
    }
  }
  if (recipe.filter.min > recipe.filter.max) {
    throw RecipeError(coded("sizes_cross", {{"least", control("--min-size")}, {"most", control("--max-size")}}));
  }
}

std::optional<std::pair<std::string, size_t>> list_for_other_markers(const Recipe& recipe, size_t markers) {
  for (const RecipeKey& key : recipe_keys()) {
    const size_t given = key.type.markers ? key.type.markers(recipe, key.name) : 0;
    if (given > 1 && given != markers) return std::pair(key.flag(), given);
  }
  return std::nullopt;
}

std::optional<size_t> markers_listed(const Recipe& recipe) {
  const auto list = list_for_other_markers(recipe, 1);
  return list ? std::optional(list->second) : std::nullopt;
}

std::string image_flag(const Recipe& recipe) {
  for (const RecipeKey& key : recipe_keys()) {
    if (key.reach == RecipeKey::Reach::images && !key.type.write(recipe, key.name).is_null()) return key.flag();
  }
  return "";
}

std::vector<std::string> with_gate_paths(std::vector<std::string> paths, const Recipe& recipe) {
  const bool ends_with_outside = recipe.outside.is_file && recipe.outside.path.empty() && !paths.empty();
  if (!recipe.within.path.empty()) paths.insert(paths.end() - (ends_with_outside ? 1 : 0), recipe.within.path);
  if (!recipe.outside.path.empty()) paths.push_back(recipe.outside.path);
  return paths;
}

bool follows_synbot(const Recipe& recipe) {
  Recipe synbot;
  apply_protocol(synbot, "synbot");
  for (size_t i = 0; i < most_markers; ++i) {
    if (recipe.filters_of(i) != synbot.filters_of(i)) return false;
  }
  return recipe.exclude_edges && recipe.fill_holes && !recipe.barcode;
}

void apply_protocol(Recipe& recipe, const std::string& name) {
  if (name != "synbot") throw RecipeError("\"protocol\" must be synbot, not " + name.substr(0, 60));
  recipe.filters["rolling_ball"] = {{50}};
  recipe.filters["gaussian"] = {{0.57}};
  recipe.punctum_min_size = {{4}};
  recipe.exclude_edges = recipe.fill_holes = recipe.needs_thresholds = true;
}

}  // namespace homcert
