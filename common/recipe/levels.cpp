#include "common/recipe/levels.hpp"

#include <gmpxx.h>

#include <cmath>

#include "common/format/integer.hpp"
#include "common/io/ranking.hpp"
#include "common/recipe/distance.hpp"
#include "common/recipe/foreground.hpp"
#include "common/recipe/morphology.hpp"

namespace homcert {
namespace {

// Calls visit(pixel) for each pixel that is not in the mask.
template <class Visit>
void for_pixels_outside(const Mask* mask, const Visit& visit) {
  for (size_t row = 0; mask != nullptr && row < mask->rows(); ++row) {
    for (size_t x = 0; x < mask->width(); ++x) {
      if (!mask->at(row, x)) visit(row * mask->width() + x);
    }
  }
}

// Drops the levels that no rank stands for.
void drop_unused(Filtration& filtration) {
  Ranks renumbered(filtration.levels.size() + 1, 0);
  for (const Rank rank : filtration.ranks[0]) renumbered[rank] = 1;
  Rank used = 0;
  for (size_t rank = 0; rank < filtration.levels.size(); ++rank) {
    if (std::exchange(renumbered[rank], used) == 1) filtration.levels[used++] = filtration.levels[rank];
  }
  renumbered.back() = used;
  if (used == filtration.levels.size()) return;
  filtration.levels.resize(used);
  for (Rank& rank : filtration.ranks[0]) rank = renumbered[rank];
}

mpq_class fraction(Level level) {
  const auto high = static_cast<double>(level);
  return mpq_class(high) + mpq_class(static_cast<double>(level - high));
}

// Exactly floor(100 value / threshold), but at most 2^53 in size.
int64_t percentage(Level value, Level threshold) {
  const Level quotient = value / threshold * 100;  // in this order, only a huge quotient overflows
  if (std::abs(quotient) > 0x1p54) return quotient > 0 ? int64_t{1} << 53 : -(int64_t{1} << 53);
  auto whole = static_cast<int64_t>(std::floor(quotient));
  if (std::abs(quotient - std::round(quotient)) <= std::abs(quotient) * 8 * std::numeric_limits<Level>::epsilon()) {
    const mpq_class exact = 100 * fraction(value) / fraction(threshold);
    mpz_class floor;
    mpz_fdiv_q(floor.get_mpz_t(), exact.get_num_mpz_t(), exact.get_den_mpz_t());
    whole = to_word(floor).value();
  }
  return std::clamp(whole, -(int64_t{1} << 53), int64_t{1} << 53);
}

// The levels of one marker. `visit` goes through its pixels' ranks, in pieces.
struct Ranking {
  using Visitor = std::function<void(size_t first_pixel, std::span<const Rank>)>;
  std::vector<Level> levels;
  std::function<void(const Visitor&)> visit;
};

// Every value of a narrow type is a level, so that no pixel has to be seen first.
template <class T>
Ranking ranking_by_type(const Raster& raster, Order order) {
  constexpr int64_t values = int64_t{1} << 8 * sizeof(T), least = std::is_signed_v<T> ? -values / 2 : 0;
  const int64_t first = order == Order::ascending ? least : least + values - 1,
                step = order == Order::ascending ? 1 : -1;
  Ranking ranking;
  for (int64_t rank = 0; rank < values; ++rank) ranking.levels.push_back(exact_level(first + step * rank));
  ranking.visit = [=](const Ranking::Visitor& visitor) {
    Ranks ranks;
    raster.for_each_band([&](const Stack& band, size_t first_row) {
      ranks.resize(samples_as<T>(band).size());
      std::ranges::transform(samples_as<T>(band), ranks.begin(),
                             [=](T value) { return static_cast<Rank>((value - first) * step); });
      visitor(first_row * raster.width(), ranks);
    });
  };
  return ranking;
}

Ranking ranking_of(const Raster& raster, Order order) {
  const auto rank = [&]<class T>(std::span<const T> /*type*/) -> Ranking {
    if constexpr (sizeof(T) <= 2) {
      if (!raster.is_held()) return ranking_by_type<T>(raster, order);
    }
    const auto held = std::make_shared<const Filtration>(sample_levels(raster.whole().samples, order));
    return {held->levels, [held](const Ranking::Visitor& visitor) { visitor(0, held->ranks[0]); }};
  };
  return std::visit(rank, raster.type);
}

Filtration kept_within(Filtration filtration, const Mask* within) {
  for_pixels_outside(within, [&](size_t pixel) { filtration.ranks[0][pixel] = filtration.never(); });
  drop_unused(filtration);
  return filtration;
}

}  // namespace

Filtration pixel_levels(const Stack& stack, Order order, const Mask* within) {
  Filtration filtration = sample_levels(stack.samples, order);
  return within == nullptr ? std::move(filtration) : kept_within(std::move(filtration), within);
}

Filtration distance_levels(const Segmentation& segmentation, const Mask& mask) {
  const Mask outside = segmentation.in_region(complement(mask));
  if (count_pixels(mask) == 0 || count_pixels(outside) == 0) {
    throw RecipeError(coded("distance_needs_two_sides", {{"empty", count_pixels(mask) == 0}}));
  }
  const bool outside_enters = segmentation.recipe.stop_at.value_or(0) <= 0;
  return pixel_levels(signed_squared_distances(mask, outside, outside_enters, segmentation.threads), Order::descending,
                      segmentation.region ? &segmentation.region->mask : nullptr);
}

Filtration marker_levels(const Segmentation& segmentation) {
  const std::vector<Marker>& markers = segmentation.markers;
  const Order order = segmentation.recipe.invert ? Order::ascending : Order::descending;
  const Mask* within = segmentation.region ? &segmentation.region->mask : nullptr;
  if (markers.size() == 1) return pixel_levels(markers[0].filtered.whole(), order, within);

  limits::require(markers[0].raw.pixels(), limits::cells - 1, "pixels in a barcode's image");
  std::vector<Ranking> each;
  std::vector<std::vector<int64_t>> percentages;  // of each marker's levels, with the sign that makes them ascend
  std::vector<int64_t> all;
  const int64_t sign = order == Order::ascending ? 1 : -1;
  for (const Marker& marker : markers) {
    if (marker.threshold <= 0) {
      throw RecipeError(say(marker.name.whole()) + ": its threshold is " + level_text(marker.threshold) +
                        ", and the barcode of several markers is in percent of thresholds above 0");
    }
    std::vector<int64_t>& own = percentages.emplace_back();
    for (const Level level : each.emplace_back(ranking_of(marker.filtered, order)).levels) {
      own.push_back(sign * percentage(level, marker.threshold));
      if (own.size() == 1 || own.back() != own[own.size() - 2]) all.push_back(own.back());
    }
  }
  std::ranges::sort(all);
  all.erase(std::unique(all.begin(), all.end()), all.end());

  // A pixel enters with the last of its markers.
  Filtration filtration{order, {}, std::vector<Ranks>(1)};
  for (const int64_t value : all) filtration.levels.push_back(static_cast<Level>(sign * value));
  Ranks& ranks = filtration.ranks[0];
  ranks.assign(markers[0].raw.pixels(), 0);
  for (size_t i = 0; i < markers.size(); ++i) {
    Ranks shared;
    for (const int64_t value : percentages[i]) {
      shared.push_back(static_cast<Rank>(std::ranges::lower_bound(all, value) - all.begin()));
    }
    shared.push_back(filtration.never());
    each[i].visit([&](size_t pixel, std::span<const Rank> own) {
      for (const Rank rank : own) {
        ranks[pixel] = std::max(ranks[pixel], shared[rank]);
        ++pixel;
      }
    });
  }
  return kept_within(std::move(filtration), within);
}

}  // namespace homcert
