#include "common/format/json.hpp"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>
#include <set>
#include <vector>

#include "common/format/level.hpp"
#include "common/format/limits.hpp"

namespace homcert {
namespace {

// Cut short, so that a stranger's text cannot wrap onto a line of its own.
std::string in_quotes(std::string_view key) { return '"' + std::string(key.substr(0, 24)) + '"'; }

// A first pass that builds nothing, so that the tree is only built from acceptable text.
class Screen : public nlohmann::detail::json_sax_acceptor<Json> {
 public:
  bool start_object(size_t /*size*/) { return start_array(0); }
  bool end_object() { return end_array(); }
  bool start_array(size_t /*size*/) {
    keys_.emplace_back();
    limits::require(keys_.size(), limits::nesting, "nesting of JSON");
    return true;
  }
  bool end_array() {
    keys_.pop_back();
    return true;
  }

  bool key(std::string& name) {
    if (!keys_.back().insert(name).second) malformed(in_quotes(name) + " appears twice");
    return true;
  }

  static bool parse_error(size_t byte, const std::string& /*token*/,
                          const Json::exception& /*error*/) {
    malformed("not valid JSON, or cut short, at byte " + std::to_string(byte));
  }

 private:
  std::vector<std::set<std::string>> keys_;
};

}  // namespace

Json parse_json(std::string_view text) {
  if (text.find('\0') != std::string_view::npos) malformed("not valid JSON: it holds a NUL byte");
  Screen screen;
  Json::sax_parse(text, &screen);
  return Json::parse(text);
}

std::string json_text(const Json& value) {
  return value.dump(-1, ' ', true, Json::error_handler_t::replace);
}

void require_keys_among(const Json& object, std::initializer_list<std::string_view> keys) {
  if (!object.is_object()) malformed("expected an object with " + in_quotes(*keys.begin()));
  for (const auto& item : object.items()) {
    if (std::ranges::count(keys, item.key()) == 0) {
      malformed("unknown key " + in_quotes(item.key()));
    }
  }
}

const Json& member(const Json& object, const char* key) {
  if (!object.contains(key)) malformed("the key " + in_quotes(key) + " is missing");
  return object.at(key);
}

const Json& as_array(const Json& value, const char* what) {
  if (!value.is_array()) malformed(std::string(what) + " must be a list");
  return value;
}

const std::string& as_string(const Json& value, const char* what) {
  if (!value.is_string()) malformed(std::string(what) + " must be a string");
  return value.get_ref<const std::string&>();
}

Json level_json(Level level) {
  if (level < -0x1p63 || level >= 0x1p64 || level != std::floor(level)) {
    return static_cast<double>(level);
  }
  return level < 0 ? Json(static_cast<int64_t>(level)) : Json(static_cast<uint64_t>(level));
}

Level json_level(const Json& number) {
  if (number.is_number_unsigned()) return exact_level(number.get<uint64_t>());
  if (number.is_number_integer()) return exact_level(number.get<int64_t>());
  if (!number.is_number()) malformed("a level must be a number");
  return number.get<double>();
}

std::string level_text(Level level) { return json_text(level_json(level)); }

uint64_t as_natural(const Json& value, const char* what) {
  if (!value.is_number_unsigned()) {
    malformed(std::string(what) + " must be a whole number from 0 to 2^64 - 1");
  }
  return value.get<uint64_t>();
}

}  // namespace homcert
