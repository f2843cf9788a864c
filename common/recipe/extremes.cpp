#include "common/recipe/extremes.hpp"

#include <algorithm>

#include "common/recipe/pixels.hpp"

namespace homcert {
namespace {

template <class T>
Extremes extremes_among(std::span<const T> samples) {
  T least = std::numeric_limits<T>::max(), most = std::numeric_limits<T>::lowest();
  for (const T value : samples) {
    least = is_finite(value) && value < least ? value : least;
    most = is_finite(value) && value > most ? value : most;
  }
  if (least > most) return {};
  return {static_cast<Level>(least), static_cast<Level>(most),
          std::ranges::any_of(samples, [&](T value) { return least < value && value < most; }), false};
}

}  // namespace

void Extremes::add(const Samples& samples) {
  const Extremes more = std::visit([](auto typed) { return extremes_among(typed); }, samples);
  if (is_empty) *this = more;
  if (more.is_empty) return;
  const Level low = std::min(least, more.least), high = std::max(most, more.most);
  for (const Level end : {least, most, more.least, more.most}) has_others = has_others || (low < end && end < high);
  *this = {low, high, has_others || more.has_others, false};
}

std::optional<Level> only_value(const Raster& raster) {
  const auto find = [&]<class T>(std::span<const T> /*type*/) -> std::optional<Level> {
    T first{};
    const bool is_flat = raster.all_bands([&](const Stack& band, size_t first_row) {
      const std::span<const T> samples = samples_as<T>(band);
      if (first_row == 0) first = samples[0];
      return (first_row == 0 || samples[0] == first) &&
             std::ranges::adjacent_find(samples, std::not_equal_to<>()) == samples.end();
    });
    return is_flat ? std::optional(exact_level(first)) : std::nullopt;
  };
  return std::visit(find, raster.type);
}

Extremes extremes_of(const Raster& raster) {
  Extremes extremes;
  raster.for_each_band([&](const Stack& band, size_t /*first_row*/) { extremes.add(band.samples); });
  return extremes;
}

}  // namespace homcert
