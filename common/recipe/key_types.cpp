#include "common/recipe/key_types.hpp"

#include <cmath>

#include "common/format/printable.hpp"
#include "common/image/axes.hpp"
#include "common/platform/parse_number.hpp"

namespace homcert {

void KeyValue::must_be(const std::string& what) const {
  throw RecipeError(coded("bad_value", {{"key", called}, {"wanted", what}, {"found", json_text(json).substr(0, 60)}}));
}

std::optional<Level> read_level(std::string_view text) {
  if (const auto natural = parse_number<uint64_t>(text)) return exact_level(*natural);
  if (const auto integer = parse_number<int64_t>(text)) return exact_level(*integer);
  if (const auto real = parse_number<double>(text); real && std::isfinite(*real)) return *real;
  return std::nullopt;
}

namespace key_types {
namespace {

constexpr uint64_t largest_position = 1ULL << 32;

bool boolean_in(const KeyValue& value) {
  if (!value.json.is_boolean()) value.must_be("true or false");
  return value.json.get<bool>();
}

bool is_other(const KeyValue& value, const std::string& usual, const std::string& other) {
  if (value.json != usual && value.json != other) value.must_be(usual + " or " + other);
  return value.json == other;
}

uint64_t natural_in(const KeyValue& value, uint64_t least, uint64_t most) {
  const Json& json = value.json;
  if (!json.is_number_unsigned() || json.get<uint64_t>() < least || json.get<uint64_t>() > most) {
    value.must_be("a whole number from " + std::to_string(least) +
                  (most < largest_position ? " to " + std::to_string(most) : " up"));
  }
  return json.get<uint64_t>();
}

double number_in(const KeyValue& value, Range range) {
  if (range.is_whole) {
    return static_cast<double>(
        natural_in(value, static_cast<uint64_t>(range.least), static_cast<uint64_t>(range.most)));
  }
  if (!value.json.is_number() || json_level(value.json) < range.least || json_level(value.json) > range.most) {
    value.must_be("a number from " + level_text(range.least) + " to " + level_text(range.most));
  }
  return value.json.get<double>();
}

Threshold threshold_in(const KeyValue& value) {
  if (value.json.is_number()) return {Threshold::Method::value, json_level(value.json)};
  const std::string text = value.json.is_string() ? value.json.get<std::string>() : "";
  if (text == "otsu") return {};
  if (text.ends_with('%')) {
    const auto percent = read_level(std::string_view(text).substr(0, text.size() - 1));
    if (percent && *percent >= 0 && *percent <= 100) return {Threshold::Method::percentile, *percent};
  }
  value.must_be("a number, otsu, or a percentile from 0% to 100%");
}

Json threshold_json(const Threshold& threshold) {
  if (threshold.method == Threshold::Method::otsu) return "otsu";
  if (threshold.method == Threshold::Method::percentile) return level_text(threshold.value) + '%';
  return level_json(threshold.value);
}

// A lone value counts as a list of one.
template <class Read>
auto list_in(const KeyValue& value, Read read) {
  if (!value.json.is_array()) return std::vector{read(value)};
  if (value.json.empty() || value.json.size() > most_markers) value.must_be("one to three values");
  std::vector<decltype(read(value))> items;
  for (const Json& item : value.json) items.push_back(read({value.key, item, value.called}));
  return items;
}

std::vector<double> numbers_in(const KeyValue& value, Range range) {
  return list_in(value, [&](const KeyValue& item) { return number_in(item, range); });
}

template <class Item, class Write>
Json list_json(const std::vector<Item>& items, Write write) {
  Json list;
  for (const Item& item : items) list.push_back(write(item));
  return list;
}

Json per_marker_json(const PerMarker& step) {
  if (!step.any()) return nullptr;
  return step.uniform() ? level_json(step.of(0)) : list_json(step.values, level_json);
}

Json schema_of(Range range) {
  return {{"type", range.is_whole ? "integer" : "number"},
          {"minimum", level_json(range.least)},
          {"maximum", level_json(range.most)}};
}

Json threshold_schema() {
  return {{"type", Json::array({"number", "string"})},
          {"pattern", R"(^(otsu|([0-9]+\.?[0-9]*|\.[0-9]+)([eE][-+]?[0-9]+)?%)$)"}};
}

Json unless_default(bool is_default, const Json& value) { return is_default ? Json() : value; }

}  // namespace

KeyType on_or_off(bool Recipe::*member) {
  return {{{"type", "boolean"}},
          [=](Recipe& recipe, const KeyValue& value) { recipe.*member = boolean_in(value); },
          [=](const Recipe& recipe, const std::string&) { return unless_default(!(recipe.*member), true); }};
}

KeyType either(bool Recipe::*member, const char* usual, const char* other) {
  return {{{"enum", Json::array({usual, other})}},
          [=](Recipe& recipe, const KeyValue& value) { recipe.*member = is_other(value, usual, other); },
          [=](const Recipe& recipe, const std::string&) { return unless_default(!(recipe.*member), other); }};
}

KeyType position(uint64_t Recipe::*member) {
  return {
      schema_of(whole(1, largest_position)),
      [=](Recipe& recipe, const KeyValue& value) { recipe.*member = natural_in(value, 1, largest_position); },
      [=](const Recipe& recipe, const std::string&) { return unless_default(recipe.*member == 0, recipe.*member); }};
}

KeyType length(double Recipe::*member, Range range) {
  return {schema_of(range), [=](Recipe& recipe, const KeyValue& value) { recipe.*member = number_in(value, range); },
          [=](const Recipe& recipe, const std::string&) {
            return unless_default(recipe.*member == 0, level_json(recipe.*member));
          }};
}

KeyType per_marker(PerMarker Recipe::*member, Range range) {
  return {.schema = schema_of(range),
          .read = [=](Recipe& recipe, const KeyValue& value) { recipe.*member = {numbers_in(value, range)}; },
          .write = [=](const Recipe& recipe, const std::string&) { return per_marker_json(recipe.*member); },
          .is_list = true,
          .markers = [=](const Recipe& recipe, const std::string&) { return (recipe.*member).values.size(); }};
}

KeyType filter(FilterPass pass, Range range, double halo) {
  return {
      .schema = schema_of(range),
      .read = [=](Recipe& recipe, const KeyValue& value) { recipe.filters[value.key] = {numbers_in(value, range)}; },
      .write = [](const Recipe& recipe, const std::string& key) { return per_marker_json(recipe.filter_size(key)); },
      .is_list = true,
      .markers = [](const Recipe& recipe, const std::string& key) { return recipe.filter_size(key).values.size(); },
      .lone_in_version_1 = true,
      .pass = pass,
      .halo = halo};
}

KeyType object_size(uint64_t SizeFilter::*bound) {
  return {{{"type", "integer"}, {"minimum", 0}, {"maximum", UINT64_MAX}},
          [=](Recipe& recipe, const KeyValue& value) { recipe.filter.*bound = natural_in(value, 0, UINT64_MAX); },
          [=](const Recipe& recipe, const std::string&) {
            return unless_default(recipe.filter.*bound == SizeFilter{}.*bound, recipe.filter.*bound);
          }};
}

KeyType gate(Gate Recipe::*member) {
  const auto read = [=](Recipe& recipe, const KeyValue& value) {
    Gate& chosen = recipe.*member;
    chosen.channel = value.json.is_boolean() ? 0 : natural_in(value, 1, largest_position);
    chosen.is_file = value.json == true;
    chosen.path.clear();
    if (!chosen.is_given()) chosen = {};
  };
  const auto write = [=](const Recipe& recipe, const std::string&) {
    const Gate& chosen = recipe.*member;
    return chosen.is_file ? Json(true) : unless_default(chosen.channel == 0, chosen.channel);
  };
  Json schema = schema_of(whole(1, largest_position));
  schema["type"] = Json::array({"integer", "boolean"});
  return {.schema = schema, .read = read, .write = write, .gate = member};
}

KeyType gate_threshold(Gate Recipe::*member) {
  return {threshold_schema(),
          [=](Recipe& recipe, const KeyValue& value) {
            const Threshold threshold = threshold_in(value);
            (recipe.*member).threshold = threshold == Threshold{} ? std::nullopt : std::optional(threshold);
          },
          [=](const Recipe& recipe, const std::string&) {
            const std::optional<Threshold>& threshold = (recipe.*member).threshold;
            return threshold ? threshold_json(*threshold) : Json();
          }};
}

KeyType gate_margin(Gate Recipe::*member) {
  constexpr Range range = real(0, 100);
  return {schema_of(range),
          [=](Recipe& recipe, const KeyValue& value) { (recipe.*member).margin = number_in(value, range); },
          [=](const Recipe& recipe, const std::string&) {
            return unless_default((recipe.*member).margin == 0, level_json((recipe.*member).margin));
          }};
}

KeyType z_range() {
  const auto read = [](Recipe& recipe, const KeyValue& value) {
    const std::string text = value.json.is_string() ? value.json.get<std::string>() : "";
    const size_t dash = std::min(text.find('-'), text.size());
    const SliceRange range{parse_number<uint64_t>(text.substr(0, dash)).value_or(0),
                           parse_number<uint64_t>(text.substr(std::min(dash + 1, text.size()))).value_or(0)};
    if (range.first == 0 || range.first > range.last || range.last > largest_position || range.text() != text) {
      value.must_be("the first and the last slice, counted from 1, such as 2-5");
    }
    recipe.z_range = range;
  };
  return {
      {{"type", "string"}, {"pattern", "^[1-9][0-9]*-[1-9][0-9]*$"}},
      read,
      [](const Recipe& recipe, const std::string&) { return recipe.z_range ? Json(recipe.z_range->text()) : Json(); }};
}

KeyType names() {
  constexpr size_t longest = 60;
  const auto name_in = [](const KeyValue& item) {
    std::string name = item.json.is_string() ? item.json.get<std::string>() : "";
    if (name.empty() || name.size() > longest || printable(name) != name) item.must_be("a short name for each marker");
    return name;
  };
  return {.schema = {{"type", "string"}, {"minLength", 1}, {"maxLength", longest}},
          .read = [=](Recipe& recipe, const KeyValue& value) { recipe.names = list_in(value, name_in); },
          .write = [](const Recipe& recipe, const std::string&) { return list_json(recipe.names, std::identity()); },
          .is_list = true,
          .markers = [](const Recipe& recipe, const std::string&) { return recipe.names.size(); }};
}

KeyType axes() {
  const auto read = [](Recipe& recipe, const KeyValue& value) {
    const auto named = image::parse_axes(value.json.is_string() ? value.json.get<std::string>() : "");
    if (!named)
      value.must_be("T, Z or C and then YX, slowest first and perhaps with lengths, such as ZYX, CYX or ZC2YX");
    recipe.axes = named->text;
  };
  return {{{"type", "string"}}, read, [](const Recipe& recipe, const std::string&) {
            return unless_default(recipe.axes.empty(), recipe.axes);
          }};
}

KeyType channels() {
  const auto channel_in = [](const KeyValue& item) { return natural_in(item, 1, largest_position); };
  return {.schema = schema_of(whole(1, largest_position)),
          .read = [=](Recipe& recipe, const KeyValue& value) { recipe.channels = list_in(value, channel_in); },
          .write = [](const Recipe& recipe, const std::string&) { return list_json(recipe.channels, std::identity()); },
          .is_list = true,
          .markers = [](const Recipe& recipe, const std::string&) { return recipe.channels.size(); }};
}

KeyType thresholds() {
  return {
      .schema = threshold_schema(),
      .read = [](Recipe& recipe, const KeyValue& value) { recipe.thresholds = list_in(value, threshold_in); },
      .write = [](const Recipe& recipe, const std::string&) { return list_json(recipe.thresholds, threshold_json); },
      .is_list = true,
      .markers = [](const Recipe& recipe, const std::string&) { return recipe.thresholds.size(); }};
}

KeyType region() {
  KeyType type = on_or_off(&Recipe::region);
  type.write = [](const Recipe& recipe, const std::string&) { return unless_default(!recipe.has_region(), true); };
  return type;
}

KeyType pixel_size() {
  constexpr Range range = real(1e-9, 1e9);
  return {.schema = schema_of(range),
          .read = [=](Recipe& recipe, const KeyValue& value) { recipe.pixel_size = numbers_in(value, range); },
          .write = [](const Recipe& recipe, const std::string&) { return list_json(recipe.pixel_size, level_json); },
          .is_list = true};
}

KeyType connectivity() {
  return {{{"enum", Json::array({"full", "face"})}},
          [](Recipe& recipe, const KeyValue& value) {
            recipe.connectivity = is_other(value, "full", "face") ? Connectivity::face : Connectivity::full;
          },
          [](const Recipe& recipe, const std::string&) {
            return unless_default(recipe.connectivity == Connectivity::full, "face");
          }};
}

KeyType prominence() {
  return {{{"type", "number"}, {"minimum", 0}},
          [](Recipe& recipe, const KeyValue& value) {
            if (!value.json.is_number() || json_level(value.json) < 0) value.must_be("a number from 0 up");
            recipe.prominence = json_level(value.json);
          },
          [](const Recipe& recipe, const std::string&) {
            return unless_default(!recipe.prominence, level_json(recipe.prominence.value_or(0)));
          }};
}

KeyType max_degree() {
  constexpr uint64_t highest = limits::degrees - 1;
  return {schema_of(whole(0, highest)),
          [](Recipe& recipe, const KeyValue& value) { recipe.max_degree = natural_in(value, 0, highest); },
          [](const Recipe& recipe, const std::string&) {
            return unless_default(!recipe.max_degree, recipe.max_degree.value_or(0));
          }};
}

KeyType stop_at() {
  return {{{"type", "number"}},
          [](Recipe& recipe, const KeyValue& value) {
            if (!value.json.is_number()) value.must_be("a number");
            recipe.stop_at = json_level(value.json);
          },
          [](const Recipe& recipe, const std::string&) {
            return unless_default(!recipe.stop_at, level_json(recipe.stop_at.value_or(0)));
          }};
}

}  // namespace key_types
}  // namespace homcert
