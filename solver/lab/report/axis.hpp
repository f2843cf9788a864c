// An axis of a chart. It uses no function of libm that may round differently elsewhere, since an audit works
// it out again.
#pragma once

#include <string>
#include <vector>

#include "common/format/level.hpp"
#include "common/platform/extended.hpp"

namespace homcert::report {

struct Axis {
  Extended least = 0, most = 1;  // they differ

  bool holds(const Extended& value) const { return least <= value && value <= most; }
  Extended span() const { return most - least; }
  // From 0 to `length`. What lies beyond the axis is at its end.
  int place(const Extended& value, int length) const;
  // At most this many round numbers, each exactly as its shortest text is read.
  std::vector<Level> ticks(int most_ticks, bool whole = false) const;
};

// The nearest number with that many significant digits, as the checker would read it.
Level rounded_level(const Extended& value, int digits);

// A tick has its "text" and its place "at".
Json tick_json(const Axis& axis, Level value, int length);
Json ticks_json(const Axis& axis, int most_ticks, int length);

}  // namespace homcert::report
