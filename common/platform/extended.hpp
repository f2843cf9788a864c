// Arithmetic on levels that must round. An audit works a page's figures out again, so every system has to round as
// the one that made the page. Pages began on x86, whose significand has 64 bits; a system with more rounds to those.
#pragma once

#include <cfloat>
#include <functional>

#include "common/platform/level_type.hpp"

#if LDBL_MANT_DIG > 64 && !defined(HOMCERT_FALLBACKS)
#include "common/platform/soft_extended.hpp"
#endif

namespace homcert {

struct Extended {
  Level level;

  Extended operator+(Level other) const { return rounded(std::plus(), other); }
  Extended operator-(Level other) const { return rounded(std::minus(), other); }
  Extended operator*(Level other) const { return rounded(std::multiplies(), other); }
  Extended operator/(Level other) const { return rounded(std::divides(), other); }

 private:
  Extended rounded(auto operation, Level other) const {
#if LDBL_MANT_DIG > 64 && !defined(HOMCERT_FALLBACKS)
    return {soft_extended(operation, level, other)};
#else
    return {operation(level, other)};
#endif
  }
};

}  // namespace homcert
