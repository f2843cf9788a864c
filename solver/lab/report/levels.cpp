#include "solver/lab/report/levels.hpp"

#include <algorithm>
#include <vector>

#include "common/recipe/extremes.hpp"
#include "common/recipe/pixels.hpp"

namespace homcert::report {
namespace {

// Those of the raster's samples that are a multiple of the stride from its first.
void add_some(std::vector<double>& chosen, const Samples& band, size_t first_pixel, size_t stride) {
  const auto take = [&](auto samples) {
    for (size_t i = (stride - first_pixel % stride) % stride; i < samples.size(); i += stride) {
      if (is_finite(samples[i])) chosen.push_back(static_cast<double>(samples[i]));
    }
  };
  std::visit(take, band);
}

double quantile(std::vector<double>& values, double share) {
  const auto rank = static_cast<ptrdiff_t>(share * static_cast<double>(values.size()));
  std::nth_element(values.begin(), values.begin() + rank, values.end());
  return values[rank];
}

}  // namespace

void read_row(RowCursor& cursor, size_t row, std::span<double> values) {
  const auto convert = [&](auto samples) {
    for (size_t x = 0; x < values.size(); ++x) values[x] = static_cast<double>(samples[x]);
  };
  std::visit(convert, cursor.row(row));
}

Levels measure_levels(const Raster& raster) {
  constexpr size_t wanted = 1 << 16;
  // Odd, so that it does not keep to a few columns of an image whose width is a power of two.
  const size_t stride = raster.pixels() / wanted | 1;
  Extremes extremes;
  std::vector<double> some;
  raster.for_each_band([&](const Stack& band, size_t first_row) {
    extremes.add(band.samples);
    add_some(some, band.samples, first_row * raster.width(), stride);
  });
  const auto is_whole = []<class T>(std::span<const T> /*type*/) { return std::is_integral_v<T>; };
  Levels levels{.least = static_cast<double>(extremes.least),
                .most = static_cast<double>(extremes.most),
                .two_valued = !extremes.has_others,
                .whole = extremes.is_empty || std::visit(is_whole, raster.type)};
  if (!some.empty()) {
    levels.dark = quantile(some, 0.01);
    levels.bright = quantile(some, 0.999);
  }
  if (levels.two_valued || levels.bright <= levels.dark) {
    levels.dark = levels.least;
    levels.bright = levels.most;
  }
  return levels;
}

}  // namespace homcert::report
