// Recipes from certificates, people's files and flags. The last two are first rewritten to what a
// certificate would say, so that one strict function checks them all.
#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "common/format/file.hpp"
#include "common/format/level.hpp"
#include "common/image/axes.hpp"
#include "common/io/words.hpp"
#include "common/platform/parse_number.hpp"
#include "common/recipe/recipe.hpp"
#include "common/text/decode.hpp"

namespace homcert {
namespace {

constexpr double largest_width = 10000;
constexpr uint64_t largest_position = 1ULL << 32;

std::optional<Level> read_level(std::string_view text) {
  if (const auto natural = parse_number<uint64_t>(text)) return exact_level(*natural);
  if (const auto integer = parse_number<int64_t>(text)) return exact_level(*integer);
  if (const auto real = parse_number<double>(text); real && std::isfinite(*real)) return *real;
  return std::nullopt;
}

// One value of a recipe, with its key for messages.
struct Value {
  const std::string& key;
  const Json& json;

  [[noreturn]] void must_be(const std::string& what) const {
    throw RecipeError('"' + key + "\" must be " + what + ", not " + json_text(json).substr(0, 60));
  }

  bool boolean() const {
    if (!json.is_boolean()) must_be("true or false");
    return json.get<bool>();
  }

  uint64_t natural(uint64_t least, uint64_t most) const {
    if (!json.is_number_unsigned() || json.get<uint64_t>() < least || json.get<uint64_t>() > most) {
      must_be("a whole number from " + std::to_string(least) +
              (most < largest_position ? " to " + std::to_string(most) : " up"));
    }
    return json.get<uint64_t>();
  }

  double real(double least, double most) const {
    if (!json.is_number() || json_level(json) < least || json_level(json) > most) {
      must_be("a number from " + level_text(least) + " to " + level_text(most));
    }
    return json.get<double>();
  }

  Threshold threshold() const {
    if (json.is_number()) return {Threshold::Method::value, json_level(json)};
    const std::string text = json.is_string() ? json.get<std::string>() : "";
    if (text == "otsu") return {};
    if (text.ends_with('%')) {
      const auto percent = read_level(std::string_view(text).substr(0, text.size() - 1));
      if (percent && *percent >= 0 && *percent <= 100) {
        return {Threshold::Method::percentile, *percent};
      }
    }
    must_be("a number, otsu, or a percentile from 0% to 100%");
  }

  std::string axes() const {
    if (const auto named = image::parse_axes(json.is_string() ? json.get<std::string>() : "")) return named->text;
    must_be("T, Z or C and then YX, slowest first and perhaps with lengths, such as ZYX, CYX or ZC2YX");
  }

  // A lone value counts as a list of one.
  std::vector<Value> items() const {
    if (!json.is_array()) return {*this};
    if (json.empty() || json.size() > most_markers) must_be("one to three values");
    std::vector<Value> values;
    for (const Json& item : json) values.push_back({key, item});
    return values;
  }
};

bool set_list(Recipe& recipe, const Value& value) {
  const auto* per_marker = std::ranges::find(per_marker_keys, value.key, &PerMarkerKey::key);
  if (per_marker != per_marker_keys.end()) {
    std::vector<double>& values = (recipe.*per_marker->member).values;
    values.clear();
    for (const Value& item : value.items()) {
      values.push_back(per_marker->whole ? static_cast<double>(item.natural(0, static_cast<uint64_t>(per_marker->most)))
                                         : item.real(0, per_marker->most));
    }
  } else if (value.key == "channel") {
    recipe.channels.clear();
    for (const Value& item : value.items()) {
      recipe.channels.push_back(item.natural(1, largest_position));
    }
  } else if (value.key == "threshold") {
    recipe.thresholds.clear();
    for (const Value& item : value.items()) recipe.thresholds.push_back(item.threshold());
  } else if (value.key == "pixel_size") {
    recipe.pixel_size.clear();
    for (const Value& item : value.items()) recipe.pixel_size.push_back(item.real(1e-9, 1e9));
  } else {
    return false;
  }
  return true;
}

void set_key(Recipe& recipe, const Value& value) {
  const std::string& key = value.key;
  if (key == "series") {
    recipe.series = value.natural(1, largest_position);
  } else if (key == "axes") {
    recipe.axes = value.axes();
  } else if (key == "frame") {
    recipe.frame = value.natural(1, largest_position);
  } else if (key == "project") {
    if (value.json != "max" && value.json != "none") value.must_be("max or none");
    recipe.project = value.json == "max";
  } else if (key == "exclude_edges") {
    recipe.exclude_edges = value.boolean();
  } else if (key == "fill_holes") {
    recipe.fill_holes = value.boolean();
  } else if (key == "invert") {
    recipe.invert = value.boolean();
  } else if (key == "region") {
    recipe.region = value.boolean();
  } else if (key == "region_planes") {
    if (value.json != "all" && value.json != "own") value.must_be("all or own");
    recipe.own_planes = value.json == "own";
  } else if (key == "width") {
    recipe.width = value.real(1, largest_width);
  } else if (key == "min_size") {
    recipe.filter.min = value.natural(0, UINT64_MAX);
  } else if (key == "max_size") {
    recipe.filter.max = value.natural(0, UINT64_MAX);
  } else if (key == "connectivity") {
    if (value.json != "full" && value.json != "face") value.must_be("full or face");
    recipe.connectivity = value.json == "face" ? Connectivity::face : Connectivity::full;
  } else if (key == "triangulate") {
    recipe.triangulate = value.boolean();
  } else if (key == "transpose") {
    recipe.transpose = value.boolean();
  } else if (key == "barcode") {
    recipe.barcode = value.boolean();
  } else if (key == "prominence") {
    if (!value.json.is_number() || json_level(value.json) < 0) value.must_be("a number from 0 up");
    recipe.prominence = json_level(value.json);
  } else if (!set_list(recipe, value)) {
    throw RecipeError("unknown key \"" + key.substr(0, 60) +
                      "\"; a recipe may have series, axes, channel, frame, project, rolling_ball, median, gaussian, "
                      "top_hat, dog, threshold, invert, punctum_min_size, punctum_max_size, exclude_edges, "
                      "fill_holes, region, region_planes, width, pixel_size, min_size, max_size, connectivity, "
                      "triangulate, transpose, barcode and prominence");
  }
}

// What a person may write for a single value: "4" or 4.0 for 4, "Otsu", "p95" for "95%".
Json respelled_item(const Json& item) {
  if (item.is_number_unsigned()) return item;  // a size need not fit in a Level
  if (item.is_number()) return level_json(json_level(item));
  if (!item.is_string()) return item;
  std::string word(trimmed(item.get_ref<const std::string&>()));
  for (char& letter : word) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  if (const auto natural = parse_number<uint64_t>(word)) return *natural;
  if (const auto level = read_level(word)) return level_json(*level);
  if (word == "true" || word == "false") return word == "true";
  if (word.starts_with('p') && read_level(word.substr(1))) return word.substr(1) + '%';
  return word;
}

Json respelled(const Json& value) {
  Json list = Json::array();
  if (value.is_array()) {
    for (const Json& item : value) list.push_back(respelled_item(item));
    return list;
  }
  if (!value.is_string()) return respelled_item(value);
  const auto& text = value.get_ref<const std::string&>();
  for (size_t start = 0; start <= text.size();) {
    const size_t end = std::min(text.find(',', start), text.size());
    list.push_back(respelled_item(text.substr(start, end - start)));
    start = end + 1;
  }
  return list.size() == 1 ? list[0] : list;
}

void set_loose_key(Recipe& recipe, const std::string& key, const Json& value) {
  if (key == "region" && value.is_string()) {
    recipe.region = true;
    recipe.region_path = value.get<std::string>();
    if (recipe.region_path.empty() || recipe.region_path.find('\0') != std::string::npos) {
      Value{key, value}.must_be("the path of a file");
    }
  } else if (key == "protocol" && !value.is_null()) {
    const Json name = respelled_item(value);
    apply_protocol(recipe, name.is_string() ? name.get<std::string>() : json_text(name));
  } else if (!value.is_null()) {
    set_key(recipe, {key, respelled(value)});
  }
}

std::string with_underscores(std::string key) {
  std::ranges::replace(key, '-', '_');
  return key;
}

Json parse_object(std::string_view text) {
  try {
    Json object = parse_json(text);
    if (object.is_object()) return object;
  } catch (const Rejection& rejection) {
    const std::string cause = rejection.what();
    const bool syntax = cause.starts_with("not valid JSON") && !text.empty();
    throw RecipeError(cause + (syntax ? " (JSON allows no comments or trailing commas)" : ""));
  }
  throw RecipeError(R"(a recipe is a JSON object, such as {"threshold": 70})");
}

}  // namespace

Recipe parse_recipe(std::string_view json) {
  Recipe recipe;
  const Json object = parse_object(json.empty() ? "{}" : json);
  for (const auto& item : object.items()) set_key(recipe, {item.key(), item.value()});
  return recipe;
}

uint64_t recipe_version(std::string_view json) {
  constexpr std::array<std::string_view, 3> lone_in_version_1{"median", "gaussian", "top_hat"};
  constexpr std::array<std::string_view, 11> new_keys{
      "series",           "axes",          "region_planes", "rolling_ball", "dog",       "punctum_min_size",
      "punctum_max_size", "exclude_edges", "fill_holes",    "barcode",      "prominence"};
  const Json object = parse_object(json.empty() ? "{}" : json);
  for (const auto& item : object.items()) {
    if (std::ranges::count(new_keys, item.key()) != 0) return 2;
    if (item.value().is_array() && std::ranges::count(lone_in_version_1, item.key()) != 0) return 2;
  }
  return 1;
}

Recipe parse_recipe_file(std::string_view bytes, const std::string& path) try {
  Recipe recipe;
  const Json object = parse_object(decode_text(bytes));
  if (object.contains("protocol")) set_loose_key(recipe, "protocol", object["protocol"]);
  for (const auto& item : object.items()) {
    const std::string key = with_underscores(item.key());
    if (key != item.key() && object.contains(key)) {
      throw RecipeError("the key \"" + key + "\" appears twice");
    }
    if (key != "protocol") set_loose_key(recipe, key, item.value());
  }
  if (!recipe.region_path.empty() && !recipe.region_path.starts_with('/')) {
    const std::string folder = path.substr(0, path.rfind('/') + 1);
    recipe.region_path.insert(0, folder.empty() ? "./" : folder);
  }
  return recipe;
} catch (const std::runtime_error& error) {
  throw InputError(path + ": " + error.what());
}

Recipe load_recipe(const std::string& path) { return parse_recipe_file(read_file(path), path); }

void set_recipe_key(Recipe& recipe, const std::string& key, const std::string& text) {
  set_loose_key(recipe, with_underscores(key), text);
}

}  // namespace homcert
