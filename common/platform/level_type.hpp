// With a significand of 64 bits or more, as on x86 and on ARM under Linux, a Level holds every 64-bit integer and every
// double. On Apple's ARM a long double is only a double. So no code may count on more than a double's digits or range,
// and a 64-bit integer becomes a Level through exact_level().
#pragma once

namespace homcert {

#ifdef HOMCERT_FALLBACKS
using Level = double;
#else
using Level = long double;
#endif

}  // namespace homcert
