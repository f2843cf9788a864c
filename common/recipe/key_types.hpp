// The types of a recipe's keys: how a value is checked, where the Recipe holds it, and how it is written.
#pragma once

#include <functional>
#include <nlohmann/json.hpp>

#include "common/image/image.hpp"
#include "common/recipe/recipe.hpp"

namespace homcert {

// As a certificate would have it.
struct KeyValue {
  std::string key;
  const Json& json;
  Message called;  // what an error calls the key

  [[noreturn]] void must_be(const std::string& what) const;
};

using FilterPass = Stack (*)(const Stack& stack, const Filters& filters, size_t threads);

struct KeyType {
  Json schema;                                                       // of one value, in JSON Schema
  std::function<void(Recipe&, const KeyValue&)> read;                // throws RecipeError
  std::function<Json(const Recipe&, const std::string& key)> write;  // null for the default
  bool is_list = false;                                              // of one to three values, or a lone one
  // Of a list that has a value for each marker: how many were given.
  std::function<size_t(const Recipe&, const std::string& key)> markers = {};
  bool lone_in_version_1 = false;
  Gate Recipe::*gate = nullptr;  // for which a person may write a file's path

  // Of a filter. A pixel of its result depends on those within `halo` times its size.
  FilterPass pass = nullptr;
  double halo = 0;
};

namespace key_types {

struct Range {
  bool is_whole;
  double least, most;
};
constexpr Range whole(double least, double most) { return {true, least, most}; }
constexpr Range real(double least, double most) { return {false, least, most}; }

KeyType on_or_off(bool Recipe::*member);
KeyType either(bool Recipe::*member, const char* usual, const char* other);
KeyType position(uint64_t Recipe::*member);
KeyType length(double Recipe::*member, Range range);
KeyType per_marker(PerMarker Recipe::*member, Range range);
KeyType filter(FilterPass pass, Range range, double halo);
KeyType object_size(uint64_t SizeFilter::*bound);
KeyType gate(Gate Recipe::*member);
KeyType gate_threshold(Gate Recipe::*member);
KeyType gate_margin(Gate Recipe::*member);

// Each of these is the type of one key.
KeyType z_range();
KeyType names();
KeyType axes();
KeyType channels();
KeyType thresholds();
KeyType region();
KeyType pixel_size();
KeyType connectivity();
KeyType prominence();
KeyType max_degree();
KeyType stop_at();

}  // namespace key_types

// A finite number, exactly if it is whole.
std::optional<Level> read_level(std::string_view text);

}  // namespace homcert
