#include "common/recipe/marker_warnings.hpp"
#include "common/recipe/extremes.hpp"
#include "common/recipe/pixels.hpp"

#include <algorithm>
#include <cmath>
#include <limits>

namespace homcert {
namespace {

bool same_pixels(const Raster& a, const Raster& b) {
  if (a.type.index() != b.type.index() || a.shape != b.shape) return false;
  RowCursor one(a), other(b);
  for (size_t row = 0; row < a.depth() * a.height(); ++row) {
    if (sample_bytes(one.row(row)) != sample_bytes(other.row(row))) return false;
  }
  return true;
}

// Whether neighbours above 0 are nearly always equal. Most images fail here, so the inner loop has no branch.
template <class T>
bool is_flat_within_objects(const Raster& raster) {
  const size_t width = raster.width();
  size_t flat = 0, uneven = 0;
  RowCursor cursor(raster);
  for (size_t number = 0; number < raster.depth() * raster.height(); ++number) {
    const T* row = std::get<std::span<const T>>(cursor.row(number)).data();
    uint32_t inside = 0, equal = 0;
    for (size_t x = 1; x < width; ++x) {
      const T low = std::min(row[x - 1], row[x]), high = std::max(row[x - 1], row[x]);
      inside += low > 0;
      equal += (low > 0) & (low == high);
    }
    flat += equal;
    uneven += inside - equal;
    if (4 * uneven > raster.pixels()) return false;
  }
  return 3 * uneven <= flat;
}

// Labels are flat patches that rise from 0 in one step. Light varies within an object, and fades out.
template <class T>
bool drops_labels(const Raster& raster, Level threshold) {
  if (!is_flat_within_objects<T>(raster)) return false;
  size_t steps = 0, high_steps = 0;
  T least = std::numeric_limits<T>::max();
  RowCursor cursor(raster);
  for (size_t number = 0; number < raster.depth() * raster.height(); ++number) {
    const auto row = std::get<std::span<const T>>(cursor.row(number));
    for (size_t x = 1; x < row.size(); ++x) {
      const T low = std::min(row[x - 1], row[x]), high = std::max(row[x - 1], row[x]);
      if (low != 0 || high == 0) continue;
      ++steps;
      high_steps += high > 1;
      least = std::min(least, high);
    }
  }
  return 10 * high_steps > steps && least >= 1 && exact_level(least) < threshold;
}

// The least and the greatest value of the samples' type, if the threshold is outside them.
template <class T>
std::optional<std::pair<Json, Json>> range_missed(std::span<const T> /*samples*/, Level threshold) {
  using Range = std::numeric_limits<T>;
  const Level least = exact_level(Range::lowest());
  if constexpr (Range::is_integer) {
    // Unlike the type's greatest value, the power of two after it is always a Level.
    if (threshold >= least && std::ceil(threshold) < std::ldexp(Level{1}, Range::digits)) return std::nullopt;
    return std::pair(level_json(least), Json(uint64_t{Range::max()}));
  } else {
    if (std::abs(threshold) <= Range::max()) return std::nullopt;
    return std::pair(level_json(least), level_json(Range::max()));
  }
}

void warn_of_marker(Segmentation& segmentation, size_t index, const Recipe& recipe) {
  const Marker& marker = segmentation.markers[index];
  const bool alone = segmentation.markers.size() == 1;
  const Json number = alone ? Json() : Json(index + 1), threshold = level_json(marker.threshold);

  // An image of zeros or of ones, by itself, is an ordinary mask.
  const std::optional<Level> value = only_value(marker.raw);
  if (value && !(alone && recipe.channels.empty() && (*value == 0 || *value == 1))) {
    const bool blank = marker.basis == Choice::Basis::blank && *value != 0;
    warn(segmentation,
         coded("one_value", {{"marker", number}, {"value", level_json(*value)}, {"taken_as_blank", blank}}));
  }
  const auto drops = [&]<class T>(std::span<const T> /*type*/) {
    return drops_labels<T>(marker.raw, marker.threshold);
  };
  if (marker.basis == Choice::Basis::otsu && std::visit(drops, marker.raw.type)) {
    warn(segmentation, coded("labels_dropped", {{"marker", number}, {"threshold", threshold}}));
  }
  const auto range =
      std::visit([&](auto samples) { return range_missed(samples, marker.threshold); }, marker.filtered.type);
  if (marker.basis == Choice::Basis::given && range) {
    warn(segmentation,
         coded("threshold_out_of_range",
               {{"marker", number}, {"least", range->first}, {"most", range->second}, {"threshold", threshold}}));
  }
}

// "99,5%" is two thresholds here, and one number in much of the world.
void warn_of_decimal_comma(Segmentation& segmentation, const std::vector<Threshold>& all) {
  for (size_t i = 1; i < all.size(); ++i) {
    const Level whole = all[i - 1].value, decimals = all[i].value;
    if (all[i - 1].method != Threshold::Method::value || all[i].method != Threshold::Method::percentile) continue;
    if (whole != std::floor(whole) || decimals != std::floor(decimals) || whole < 0 || whole > 99) continue;
    if (whole < 90 && decimals > 50) continue;
    warn(segmentation,
         coded("comma_in_percentile", {{"whole", level_text(whole)}, {"decimals", level_text(decimals)}}));
  }
}

void warn_of_decimal_comma(Segmentation& segmentation, const std::string& flag, const PerMarker& sigmas) {
  const double whole = sigmas.of(0), decimals = sigmas.of(1);
  if (whole > 2 || decimals < 5 || whole != std::floor(whole) || decimals != std::floor(decimals)) return;
  warn(segmentation, coded("comma_in_sigma",
                           {{"key", control(flag)}, {"whole", level_text(whole)}, {"decimals", level_text(decimals)}}));
}

}  // namespace

void warn_of_markers(Segmentation& segmentation, const Inputs& inputs, const Recipe& recipe) {
  const std::vector<Marker>& markers = segmentation.markers;
  for (size_t i = 0; i < markers.size(); ++i) {
    warn_of_marker(segmentation, i, recipe);
    if (markers.size() > 1 && segmentation.within && same_pixels(segmentation.within->raw, markers[i].raw)) {
      warn(segmentation, coded("gate_is_marker", {{"marker", i + 1}}));
    }
    for (size_t j = 0; j < i; ++j) {
      if (!same_pixels(markers[j].raw, markers[i].raw)) continue;
      warn(segmentation, coded("same_pixels", {{"marker", j + 1}, {"other_marker", i + 1}}));
    }
  }
  for (const Input& input : inputs.data) {
    if (inputs.region && inputs.region->is_image() && input.sha256.get() == inputs.region->sha256.get()) {
      warn(segmentation, coded("region_is_marker"));
    }
  }
  warn_of_decimal_comma(segmentation, recipe.thresholds);
  warn_of_decimal_comma(segmentation, "--gaussian", recipe.filter_size("gaussian"));
  warn_of_decimal_comma(segmentation, "--dog", recipe.filter_size("dog"));
  if (recipe.invert && (recipe.filter_size("top_hat").any() || recipe.filter_size("rolling_ball").any())) {
    warn(segmentation, coded("filter_against_invert", {{"is_top_hat", recipe.filter_size("top_hat").any()}}));
  }
}

}  // namespace homcert
