// A pixel's value, a threshold, or the point at which a cell enters a filtration.
#pragma once

#include <limits>

#include "common/format/errors.hpp"
#include "common/format/json.hpp"
#include "common/platform/level_type.hpp"

namespace homcert {

// For an integer or a floating-point number. Where levels have 53 bits, a whole number that needs
// more is refused.
Level exact_level(auto number) {
  const auto level = static_cast<Level>(number);
  if (std::numeric_limits<decltype(number)>::digits <= std::numeric_limits<Level>::digits) {
    return level;
  }
  if (static_cast<__int128_t>(level) == static_cast<__int128_t>(number)) return level;
  throw LimitError("the whole number " + std::to_string(number) +
                   " is past this system's limit of 53 bits in a level");
}

// A whole number within 64 bits becomes an integer, and any other a double.
Json level_json(Level level);
Level json_level(const Json& number);

// The shortest decimal that reads back as this level.
std::string level_text(Level level);

}  // namespace homcert
