#include "common/io/ranking.hpp"

#include <algorithm>
#include <bit>
#include <cmath>
#include <numeric>

namespace homcert {
namespace {

// Integers of a narrow range are ranked through a table, with no sorting.
template <class T>
void rank_by_table(std::span<const T> samples, T least, size_t range, Filtration& filtration) {
  // Bounded, since another thread of a library's caller may have changed the array since its range was found.
  const auto place = [least, range](T value) {
    return std::min(static_cast<size_t>(value) - static_cast<size_t>(least), range - 1);
  };
  Ranks table(range, 0);
  for (const T value : samples) table[place(value)] = 1;
  filtration.levels.reserve(std::count(table.begin(), table.end(), 1));
  for (size_t i = 0; i < range; ++i) {
    const size_t offset = filtration.order == Order::ascending ? i : range - 1 - i;
    if (std::exchange(table[offset], filtration.never()) == 0) continue;
    filtration.levels.push_back(exact_level(static_cast<T>(least + offset)));
  }
  std::ranges::transform(samples, filtration.ranks[0].begin(), [&](T value) { return table[place(value)]; });
}

// An unsigned number that sorts as the value does.
template <class T>
auto sort_key(T value) {
  using Key = std::conditional_t<sizeof(T) <= 4, uint32_t, uint64_t>;
  constexpr Key sign = Key{1} << (8 * sizeof(Key) - 1);
  if constexpr (std::is_floating_point_v<T>) {
    const auto bits = std::bit_cast<Key>(value + T{0});  // the sum makes -0 into 0
    return (bits & sign) != 0 ? ~bits : bits | sign;
  } else {
    return static_cast<Key>(value) ^ (std::is_signed_v<T> ? sign : 0);
  }
}

// A radix sort, by the lowest digit first.
template <class Entry>
void sort_by_key(std::vector<Entry>& entries) {
  constexpr size_t digit_bits = 11, digits = 1 << digit_bits;
  std::vector<Entry> sorted(entries.size());
  for (size_t shift = 0; shift < 8 * sizeof(Entry::key); shift += digit_bits) {
    std::vector<size_t> starts(digits + 1);
    for (const Entry& entry : entries) ++starts[(entry.key >> shift) % digits + 1];
    if (std::ranges::max(starts) == entries.size()) continue;
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    for (const Entry& entry : entries) sorted[starts[(entry.key >> shift) % digits]++] = entry;
    entries.swap(sorted);
  }
}

template <class T>
void rank_by_sorting(std::span<const T> samples, Filtration& filtration) {
  struct Entry {
    decltype(sort_key(T{})) key;
    Index pixel;
  };
  const bool ascending = filtration.order == Order::ascending;
  std::vector<Entry> entries;
  entries.reserve(samples.size());
  for (Index pixel = 0; pixel < samples.size(); ++pixel) {
    const T value = samples[pixel];
    // NaN passes no threshold, and neither does the infinity at the far end.
    if constexpr (std::is_floating_point_v<T>) {
      if (std::isnan(value) || (std::isinf(value) && (value > 0) == ascending)) continue;
    }
    entries.push_back({ascending ? sort_key(value) : ~sort_key(value), pixel});
  }
  sort_by_key(entries);

  Ranks& ranks = filtration.ranks[0];
  std::ranges::fill(ranks, UINT32_MAX);
  constexpr Level largest = std::numeric_limits<double>::max();  // stands for the infinity that passes them all
  for (size_t i = 0; i < entries.size(); ++i) {
    if (i == 0 || entries[i].key != entries[i - 1].key) {
      const Level level = std::clamp(exact_level(samples[entries[i].pixel]), -largest, largest);
      if (i == 0 || level != filtration.levels.back()) filtration.levels.push_back(level);
    }
    ranks[entries[i].pixel] = filtration.never() - 1;
  }
  for (Rank& rank : ranks) rank = std::min(rank, filtration.never());
}

template <class T>
void rank_samples(std::span<const T> samples, Filtration& filtration) {
  if constexpr (std::is_integral_v<T>) {
    T least = samples[0], most = samples[0];
    for (const T value : samples) least = std::min(least, value), most = std::max(most, value);
    const Level range = exact_level(most) - exact_level(least) + 1;
    if (range <= 4 * Level(samples.size()) + 256)
      return rank_by_table(samples, least, static_cast<size_t>(range), filtration);
  }
  rank_by_sorting(samples, filtration);
}

}  // namespace

Filtration sample_levels(const Samples& samples, Order order) {
  Filtration filtration{order, {}, std::vector<Ranks>(1)};
  const auto rank = [&](auto values) {
    limits::require(values.size(), limits::cells - 1, "pixels in a barcode's image");
    filtration.ranks[0].resize(values.size());
    rank_samples(values, filtration);
  };
  std::visit(rank, samples);
  return filtration;
}

void stop_levels(Subject& subject, Level threshold) {
  Filtration& filtration = subject.filtration.value();
  std::erase_if(filtration.levels, [&](Level level) { return !subject.is_in(level, threshold); });
  for (Ranks& ranks : filtration.ranks) {
    std::ranges::transform(ranks, ranks.begin(),
                           [never = filtration.never()](Rank rank) { return std::min(rank, never); });
  }
}

Filtration listed_levels(const std::vector<std::vector<Level>>& lists) {
  Filtration filtration;
  std::vector<Level>& levels = filtration.levels;
  for (const std::vector<Level>& list : lists) {
    std::ranges::copy_if(list, std::back_inserter(levels), [](Level level) { return std::isfinite(level); });
  }
  std::ranges::sort(levels);
  levels.erase(std::unique(levels.begin(), levels.end()), levels.end());
  limits::require(levels.size() + 1, limits::cells, "levels");
  for (const std::vector<Level>& list : lists) {
    Ranks& ranks = filtration.ranks.emplace_back();
    for (const Level level : list)
      ranks.push_back(static_cast<Rank>(std::ranges::lower_bound(levels, level) - levels.begin()));
  }
  return filtration;
}

}  // namespace homcert
