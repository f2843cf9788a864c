// The canonical form of a recipe, and the comparison of two.
#include <algorithm>
#include <nlohmann/json.hpp>

#include "common/format/level.hpp"
#include "common/io/paths.hpp"
#include "common/io/places.hpp"
#include "common/platform/files.hpp"
#include "common/recipe/keys.hpp"

namespace homcert {
namespace {

Json recipe_object(const Recipe& recipe) {
  Json object = Json::object();
  for (const RecipeKey& key : recipe_keys()) {
    if (Json value = key.type.write(recipe, key.name); !value.is_null()) object[key.name] = std::move(value);
  }
  return object;
}

// One spelling for recipes that act alike.
Recipe simplified(Recipe recipe) {
  if (recipe.thresholds.empty()) recipe.thresholds.emplace_back();
  if (recipe.pixel_size.size() == 1) recipe.pixel_size.push_back(recipe.pixel_size[0]);
  if (recipe.filter.min == 1) recipe.filter.min = 0;
  return recipe;
}

// A lone threshold stands for each marker, so it equals any number of copies of itself.
void repeat_lone(std::vector<Threshold>& thresholds, const std::vector<Threshold>& other) {
  if (thresholds.size() == 1 && std::ranges::count(other, thresholds[0]) == std::ssize(other)) {
    thresholds = other;
  }
}

// Relative, so that a recipe and its region can be moved together.
std::string path_from_file(const std::string& target, const std::string& file) {
  return path_between(resolved_path(folder_of(file) + '.'), resolved_path(target));
}

}  // namespace

std::string recipe_json(const Recipe& recipe) { return json_text(recipe_object(recipe)); }

std::string recipe_file_text(const Recipe& recipe, const std::string& path) {
  Json object = recipe_object(recipe);
  if (!recipe.region_path.empty()) object["region"] = path_from_file(recipe.region_path, path);
  for (const auto& [key, gate] : {std::pair("within", &recipe.within), {"outside", &recipe.outside}}) {
    if (gate->path.empty()) continue;
    // Without a folder, a file called 3 would be a channel.
    const std::string relative = path_from_file(gate->path, path);
    object[key] = relative.find('/') == std::string::npos ? "./" + relative : relative;
  }
  // Without this the file would mean Otsu's thresholds, where the protocol demands the user's.
  if (recipe.needs_thresholds && recipe.thresholds.empty()) {
    object["protocol"] = "synbot";
    for (const char* key : {"rolling_ball", "gaussian", "punctum_min_size"}) object.emplace(key, 0);
    for (const char* key : {"exclude_edges", "fill_holes"}) object.emplace(key, false);
  }
  std::string lines;
  for (const auto& item : object.items()) {
    lines += (lines.empty() ? "\n  \"" : ",\n  \"") + item.key() + "\": " + json_text(item.value());
  }
  return '{' + lines + "\n}\n";
}

std::optional<std::string> recipe_difference(const Recipe& used, const Recipe& required) {
  Recipe first = simplified(used);
  Recipe second = simplified(required);
  repeat_lone(first.thresholds, second.thresholds);
  repeat_lone(second.thresholds, first.thresholds);

  const Json ours = recipe_object(first);
  const Json theirs = recipe_object(second);
  const auto shown = [](const Json& object, const std::string& key) {
    return object.contains(key) ? json_text(object[key]) : "unset";
  };
  for (const Json* object : {&ours, &theirs}) {
    for (const auto& item : object->items()) {
      const std::string& key = item.key();
      if (shown(ours, key) != shown(theirs, key)) {
        return '"' + key + "\" is " + shown(ours, key) + ", not " + shown(theirs, key);
      }
    }
  }
  return std::nullopt;
}

}  // namespace homcert
