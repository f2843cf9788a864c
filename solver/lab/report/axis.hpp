// An axis of a chart. It uses no function of libm that may round differently elsewhere, since an audit draws it again.
#pragma once

#include <string>
#include <vector>

#include "common/format/level.hpp"
#include "solver/lab/report/fields.hpp"

namespace homcert::report {

struct Axis {
  Level least = 0, most = 1;  // they differ

  bool holds(Level value) const { return least <= value && value <= most; }
  // From 0 to `length`. What lies beyond the axis is at its end.
  int place(Level value, int length) const;
  // At most this many round numbers, each exactly as its shortest text is read.
  std::vector<Level> ticks(int most_ticks, bool whole = false) const;
};

// Where a Level is only a double, the distance between two can overflow.
void require_drawable(Level span);

// Of a number from 1 up, to 16 binary places.
Level binary_logarithm(Level value);

// The nearest number with that many significant digits, as the checker would read it.
Level rounded_level(Level value, int digits);

// Adds to the list an item for each tick, with its "text" and its place "at".
void add_ticks(Fields& chart, const std::string& list, const Axis& axis, const std::vector<Level>& ticks, int length);

}  // namespace homcert::report
