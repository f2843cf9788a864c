// Strict access to JSON. Each function throws a "format" Rejection where nlohmann/json would
// quietly convert, narrow or ignore.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <nlohmann/json_fwd.hpp>
#include <string>
#include <string_view>

namespace homcert {

using Json = nlohmann::json;

// Refuses duplicate keys, deep nesting, NUL bytes and text after the value.
Json parse_json(std::string_view text);

// On one line, in ASCII, with invalid UTF-8 replaced.
std::string json_text(const Json& value);

void require_keys_among(const Json& object, std::initializer_list<std::string_view> keys);
const Json& member(const Json& object, const char* key);
const Json& as_array(const Json& value, const char* what);
const std::string& as_string(const Json& value, const char* what);
uint64_t as_natural(const Json& value, const char* what);

}  // namespace homcert
