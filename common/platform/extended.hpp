// A number for arithmetic on levels that must round. An audit works a page's figures out again, so every system has to
// round as the one that made the page. Pages began on x86, whose long double has 64 bits. Others imitate it in
// software. Call abs, floor and their like without std::, which has none for that imitation.
#pragma once

#include <cfloat>
#include <cmath>

#if LDBL_MANT_DIG == 64 && !defined(HOMCERT_FALLBACKS)
namespace homcert {
using Extended = long double;
}
#else
#include "common/platform/soft_extended.hpp"

namespace homcert {
using Extended = SoftExtended;
}
#endif

namespace homcert {

using std::abs, std::floor, std::frexp, std::ldexp, std::trunc;

// As std::round. Boost's own adds a half, and that sum can round.
template <class Number>
Number nearest_whole(const Number& value) {
  const Number whole = trunc(value);
  return abs(value - whole) < 0.5 ? whole : whole + (value < 0 ? -1 : 1);
}

}  // namespace homcert
