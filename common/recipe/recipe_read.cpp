// Recipes from certificates, people's files and flags. The last two are first rewritten to what a
// certificate would say, so that one strict function checks them all.
#include <algorithm>
#include <nlohmann/json.hpp>

#include "common/format/file.hpp"
#include "common/format/level.hpp"
#include "common/io/paths.hpp"
#include "common/io/words.hpp"
#include "common/platform/parse_number.hpp"
#include "common/recipe/keys.hpp"
#include "common/text/decode.hpp"

namespace homcert {
namespace {

void set_key(Recipe& recipe, const KeyValue& value) {
  if (const RecipeKey* key = find_recipe_key(value.key)) return key->type.read(recipe, value);
  std::string names;
  for (const RecipeKey& key : recipe_keys()) {
    names.append(names.empty() ? "" : &key == &recipe_keys().back() ? " and " : ", ").append(key.name);
  }
  throw RecipeError("unknown key \"" + value.key.substr(0, 60) + "\"; a recipe may have " + names);
}

std::string quoted_key(const std::string& key) { return '"' + key + '"'; }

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

// A name stays as it was typed.
Json respelled_name(const Json& item) {
  return item.is_string() ? Json(trimmed(item.get_ref<const std::string&>())) : item;
}

Json respelled(const Json& value, Json (*respell)(const Json&) = respelled_item) {
  Json list = Json::array();
  if (value.is_array()) {
    for (const Json& item : value) list.push_back(respell(item));
    return list;
  }
  if (!value.is_string()) return respell(value);
  const auto& text = value.get_ref<const std::string&>();
  for (size_t start = 0; start <= text.size();) {
    const size_t end = std::min(text.find(',', start), text.size());
    list.push_back(respell(text.substr(start, end - start)));
    start = end + 1;
  }
  return list.size() == 1 ? list[0] : list;
}

// A lone slice or a pair stands for a range.
Json respelled_range(const Json& value) {
  const Json ends = respelled(value);
  if (ends.is_number()) return json_text(ends) + '-' + json_text(ends);
  return ends.is_array() && ends.size() == 2 ? Json(json_text(ends[0]) + '-' + json_text(ends[1])) : ends;
}

std::string path_in(const KeyValue& value) {
  const auto& path = value.json.get_ref<const std::string&>();
  if (path.empty() || path.find('\0') != std::string::npos) value.must_be("the path of a file");
  return with_slashes(path);
}

void set_loose_key(Recipe& recipe, const std::string& key, const Json& value, const Message& called) {
  const RecipeKey* known = find_recipe_key(key);
  if (key == "region" && value.is_string()) {
    recipe.region = true;
    recipe.region_path = path_in({key, value, called});
  } else if (known != nullptr && known->type.gate != nullptr && respelled_item(value).is_string()) {
    set_key(recipe, {key, Json(true), called});
    (recipe.*known->type.gate).path = path_in({key, value, called});
  } else if (key == "protocol" && !value.is_null()) {
    const Json name = respelled_item(value);
    apply_protocol(recipe, name.is_string() ? name.get<std::string>() : json_text(name));
  } else if (!value.is_null()) {
    const Json strict =
        key == "z_range" ? respelled_range(value) : respelled(value, key == "names" ? respelled_name : respelled_item);
    set_key(recipe, {key, strict, called});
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
    const bool syntax = !text.empty() && !Json::accept(text);
    throw RecipeError(std::string(rejection.what()) + (syntax ? " (JSON allows no comments or trailing commas)" : ""));
  }
  throw RecipeError(R"(a recipe is a JSON object, such as {"threshold": 70})");
}

}  // namespace

Recipe parse_recipe(std::string_view json) {
  Recipe recipe;
  const Json object = parse_object(json.empty() ? "{}" : json);
  for (const auto& item : object.items()) set_key(recipe, {item.key(), item.value(), quoted_key(item.key())});
  return recipe;
}

uint64_t recipe_version(std::string_view json) {
  const Json object = parse_object(json.empty() ? "{}" : json);
  uint64_t version = 1;
  for (const RecipeKey& key : recipe_keys()) {
    if (!object.contains(key.name)) continue;
    const bool is_new_list = key.type.lone_in_version_1 && object[key.name].is_array();
    version = std::max({version, key.version, uint64_t{is_new_list ? 2U : 1U}});
  }
  return version;
}

Recipe parse_recipe_file(std::string_view bytes, const std::string& path) try {
  Recipe recipe;
  const Json object = parse_object(decode_text(bytes));
  if (object.contains("protocol")) set_loose_key(recipe, "protocol", object["protocol"], "");
  for (const auto& item : object.items()) {
    const std::string key = with_underscores(item.key());
    if (key != item.key() && object.contains(key)) {
      throw RecipeError("the key \"" + key + "\" appears twice");
    }
    if (key != "protocol") set_loose_key(recipe, key, item.value(), quoted_key(key));
  }
  const std::string folder = path.substr(0, path.rfind('/') + 1);
  for (std::string* named : {&recipe.region_path, &recipe.within.path, &recipe.outside.path}) {
    if (!named->empty() && !is_absolute(*named)) named->insert(0, folder.empty() ? "./" : folder);
  }
  return recipe;
} catch (const std::runtime_error& error) {
  throw Fault(about(path, message_of(error)));
}

Recipe load_recipe(const std::string& path) { return parse_recipe_file(read_file(path), path); }

void set_recipe_key(Recipe& recipe, const std::string& key, const std::string& text) {
  set_loose_key(recipe, with_underscores(key), text, quoted_key(key));
}

Recipe RecipeChoice::settled() const {
  Recipe recipe = file ? load_recipe(*file) : start;
  for (const auto& [name, text] : keys) {
    const RecipeKey* key = find_recipe_key(name);
    set_loose_key(recipe, name, text, key != nullptr ? control(key->flag()) : Message(name));
  }
  if (drops_region_file) recipe.region_path.clear();
  recipe.region = recipe.region || drops_region_file;
  return recipe;
}

}  // namespace homcert
