// What a recipe's keys demand of a certificate and its sources.
#include "common/recipe/recipe.hpp"

namespace homcert {

uint64_t recipe_version(const Recipe& recipe) {
  return recipe.series != 0 || !recipe.axes.empty() || recipe.own_planes ? 2 : 1;
}

std::optional<size_t> markers_listed(const Recipe& recipe) {
  for (const size_t values : {recipe.thresholds.size(), recipe.channels.size()}) {
    if (values > 1) return values;
  }
  return std::nullopt;
}

const char* image_flag(const Recipe& recipe) {
  if (recipe.series != 0) return "--series";
  if (!recipe.axes.empty()) return "--axes";
  if (!recipe.channels.empty()) return "--channel";
  if (recipe.frame != 0) return "--frame";
  if (recipe.project) return "--project";
  if (recipe.median != 0) return "--median";
  if (recipe.gaussian != 0) return "--gaussian";
  if (recipe.top_hat != 0) return "--top-hat";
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
  return nullptr;
}

}  // namespace homcert
