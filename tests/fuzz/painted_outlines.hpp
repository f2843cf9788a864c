// Shared by the fuzzers of regions: any bytes are refused, or give shapes that paint within the
// image and have a length.
#pragma once

#include <cmath>
#include <cstdlib>

#include "common/format/errors.hpp"
#include "common/recipe/regions/outline.hpp"

inline void fuzz_outlines(void (*read)(std::string_view, homcert::Outlines&), std::string_view bytes) {
  constexpr size_t height = 40;
  constexpr size_t width = 70;
  homcert::Outlines outlines;
  // Most of the allowance is spent beforehand, so that costly inputs end soon.
  outlines.work = homcert::Outlines::most_work - (1 << 22);
  try {
    read(bytes, outlines);
    const homcert::Mask mask = homcert::paint(outlines, height, width, 4.5);
    for (size_t row = 0; row < height; ++row) {
      if (mask.row(row).back() >> (width % 64) != 0) std::abort();
    }
    const double length = homcert::traced_length(outlines.lines, height, width, {1, 1});
    if (!std::isfinite(length) || length < 0) std::abort();
  } catch (const homcert::InputError&) {
  } catch (const homcert::LimitError&) {
  }
}
