// Numbers between JSON and Level, with nothing rounded.
#pragma once

#include "common/format/json.hpp"
#include "common/recipe/recipe.hpp"

namespace homcert {

// A whole number within 64 bits becomes an integer, and any other a double.
Json level_json(Level level);
Level json_level(const Json& number);

}  // namespace homcert
