// What a recipe's keys demand of its sources, and the named sets of them.
#include "common/recipe/recipe.hpp"

namespace homcert {

void require_image_recipe(const std::string& path, const Recipe& recipe) {
  if (recipe.transpose) throw RecipeError(path + ": --transpose applies only to matrices");
  if (recipe.triangulate && recipe.connectivity == Connectivity::face) {
    throw RecipeError("--triangulate takes pixels as squares, so it excludes --connectivity face");
  }
  if (recipe.barcode && recipe.triangulate) throw RecipeError("--triangulate does not apply to a barcode");
  if (recipe.prominence && !recipe.barcode) throw RecipeError("--prominence applies only to homcert barcode");
  if (recipe.width != 0 && !recipe.has_region()) {
    throw RecipeError("--width applies only to a --region of traced lines");
  }
  if (recipe.own_planes && !recipe.has_region()) {
    throw RecipeError("--region-planes applies only to a --region of ROIs");
  }
  if (recipe.needs_thresholds && recipe.thresholds.empty()) {
    throw RecipeError("--protocol synbot needs your thresholds, such as --threshold 70,70");
  }
  for (size_t i = 0; i < most_markers; ++i) {
    if (recipe.punctum_max_size.of(i) != 0 && recipe.punctum_min_size.of(i) > recipe.punctum_max_size.of(i)) {
      throw RecipeError("--punctum-min-size is above --punctum-max-size, so nothing could be counted");
    }
  }
  if (recipe.filter.min > recipe.filter.max) {
    throw RecipeError("--min-size is above --max-size, so nothing could be counted");
  }
}

std::optional<std::pair<const char*, size_t>> list_for_other_markers(const Recipe& recipe, size_t markers) {
  std::vector<std::pair<const char*, size_t>> lists{{"--threshold", recipe.thresholds.size()},
                                                    {"--channel", recipe.channels.size()}};
  for (const PerMarkerKey& key : per_marker_keys) lists.emplace_back(key.flag, (recipe.*key.member).values.size());
  for (const auto& list : lists) {
    if (list.second > 1 && list.second != markers) return list;
  }
  return std::nullopt;
}

std::optional<size_t> markers_listed(const Recipe& recipe) {
  const auto list = list_for_other_markers(recipe, 1);
  return list ? std::optional(list->second) : std::nullopt;
}

const char* image_flag(const Recipe& recipe) {
  if (recipe.series != 0) return "--series";
  if (!recipe.axes.empty()) return "--axes";
  if (!recipe.channels.empty()) return "--channel";
  if (recipe.frame != 0) return "--frame";
  if (recipe.project) return "--project";
  for (const PerMarkerKey& key : per_marker_keys) {
    if ((recipe.*key.member).any()) return key.flag;
  }
  if (recipe.exclude_edges) return "--exclude-edges";
  if (recipe.fill_holes) return "--fill-holes";
  if (!recipe.thresholds.empty()) return "--threshold";
  if (recipe.invert) return "--invert";
  if (recipe.has_region()) return "--region";
  if (recipe.own_planes) return "--region-planes";
  if (recipe.width != 0) return "--width";
  if (!recipe.pixel_size.empty()) return "--pixel-size";
  if (recipe.filter.min != 0) return "--min-size";
  if (recipe.filter != SizeFilter{}) return "--max-size";
  if (recipe.connectivity != Connectivity::full) return "--connectivity";
  if (recipe.triangulate) return "--triangulate";
  if (recipe.prominence) return "--prominence";
  return nullptr;
}

void apply_protocol(Recipe& recipe, const std::string& name) {
  if (name != "synbot") throw RecipeError("\"protocol\" must be synbot, not " + name.substr(0, 60));
  recipe.rolling_ball = {{50}};
  recipe.gaussian = {{0.57}};
  recipe.punctum_min_size = {{4}};
  recipe.exclude_edges = recipe.fill_holes = recipe.needs_thresholds = true;
}

}  // namespace homcert
