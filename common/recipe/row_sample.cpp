#include "common/recipe/row_sample.hpp"

#include <algorithm>
#include <limits>

#include "common/recipe/pixels.hpp"

namespace homcert {
namespace {

std::vector<double> sampled_rows(const Raster& raster) {
  constexpr size_t usual_pixels = 1 << 16, most_pixels = 1 << 20, fewest_rows = 64;
  const size_t width = raster.width(), rows = raster.depth() * raster.height();
  const size_t taken = std::min({rows, std::max(usual_pixels / width, fewest_rows), most_pixels / width + 1});
  std::vector<std::pair<size_t, size_t>> chosen(taken);  // a row, and its place in the sample
  for (size_t i = 0; i < taken; ++i) {
    // Steps of the golden ratio: equal steps could meet every slice in the same row.
    const uint64_t place = i * uint64_t{0x9E3779B97F4A7C15};
    chosen[i] = {taken == rows ? i : static_cast<size_t>(__uint128_t{place} * rows >> 64), i};
  }
  std::ranges::sort(chosen);
  std::vector<double> values(taken * width);
  RowCursor cursor(raster, RowCursor::Wanted::few_rows);
  for (const auto& [row, place] : chosen) {
    const auto take = [to = &values[place * width]](auto samples) {
      std::ranges::transform(samples, to, [](auto value) {
        return is_finite(value) ? static_cast<double>(value) : std::numeric_limits<double>::quiet_NaN();
      });
    };
    std::visit(take, cursor.row(row));
  }
  return values;
}

}  // namespace

RowSample::RowSample(const Marker& marker)
    : width(marker.raw.shape.back()), raw(sampled_rows(marker.raw)), filtered(sampled_rows(marker.filtered)) {}

}  // namespace homcert
