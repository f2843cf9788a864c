// From the arithmetic of pages back to levels, alike on systems whose levels have fewer digits.
#pragma once

#include <cstdint>
#include <limits>
#include <string>

#include "common/format/level.hpp"
#include "common/platform/extended.hpp"

namespace homcert::report {

// As level_text() of a level with all these digits.
inline std::string extended_text(const Extended& value) {
  if (value != floor(value) || value < -0x1p63 || value >= 0x1p64) return level_text(static_cast<double>(value));
  return value < 0 ? std::to_string(static_cast<int64_t>(value)) : std::to_string(static_cast<uint64_t>(value));
}

// The same levels are below it as below the value.
inline Level level_at_least(const Extended& value) {
  const auto level = static_cast<Level>(value);
  return Extended(level) < value ? std::nextafter(level, std::numeric_limits<Level>::infinity()) : level;
}

}  // namespace homcert::report
