// A band is filtered as if it were a slice, together with a halo of all the rows that bear on it.
#include <algorithm>
#include <cmath>

#include "common/recipe/filters/filters.hpp"
#include "common/recipe/filters/rolling_ball.hpp"
#include "common/recipe/keys.hpp"
#include "common/recipe/pixels.hpp"

namespace homcert {
namespace {

// In the place of any other pixel the ball meets the highest of the slice, wherever that is.
bool is_finite_as_floats(const Raster& raster) {
  const auto test = [&]<class T>(std::span<const T> /*type*/) {
    return std::is_integral_v<T> || raster.all_bands([](const Stack& band, size_t /*first_row*/) {
      return std::ranges::all_of(samples_as<T>(band), [](T value) { return is_finite(static_cast<float>(value)); });
    });
  };
  return std::visit(test, raster.type);
}

size_t halo_of(const Raster& raster, const Filters& filters) {
  size_t halo = 0;
  for (const auto& [key, size] : filters)
    halo += static_cast<size_t>(std::ceil(find_recipe_key(key)->type.halo * size));
  if (!filters.contains("rolling_ball")) return halo;
  const bool has_bands = raster.band_rows() < raster.height() && raster.height() < exact_rows;
  return has_bands && is_finite_as_floats(raster) ? halo + ball_halo(filters.at("rolling_ball")) : raster.height();
}

Samples type_after(const Raster& raster, const Filters& filters) {
  const auto one_pixel = []<class T>(std::span<const T> /*type*/) { return make_stack({1, 1}, std::vector<T>(1)); };
  const Stack filtered = apply_filters(std::visit(one_pixel, raster.type), filters);
  return Raster(filtered).type;
}

}  // namespace

Raster apply_filters(const Raster& raster, const Filters& filters, size_t threads) {
  if (filters.empty()) return raster;
  if (raster.is_held()) return apply_filters(raster.whole(), filters, threads);
  const size_t halo = halo_of(raster, filters);
  const auto filter = [=](size_t slice, Rows rows) {
    const size_t top = (std::max(rows.top, halo) - halo) / widest_block * widest_block;
    const Stack with_halo = raster.rows(slice, {top, std::min(rows.end() + halo, raster.height()) - top});
    return rows_of(apply_filters(with_halo, filters, threads), 0, {rows.top - top, rows.count});
  };
  return {raster.shape, type_after(raster, filters), filter, raster.banding(), halo};
}

}  // namespace homcert
