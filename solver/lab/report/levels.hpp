// Samples of any type as doubles, which is exact enough for pictures.
#pragma once

#include <span>

#include "common/recipe/raster.hpp"

namespace homcert::report {

void read_row(RowCursor& cursor, size_t row, std::span<double> values);

// Of the finite samples.
struct Levels {
  double least = 0, most = 0;
  double dark = 0, bright = 0;  // without the outliers, for display
  bool two_valued = true;       // or blank
  bool whole = true;            // the type is an integer
};

Levels measure_levels(const Raster& raster);

}  // namespace homcert::report
