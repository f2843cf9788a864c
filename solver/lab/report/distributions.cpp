// The histogram of sizes and the counts at nearby thresholds.
#include <algorithm>
#include <array>
#include <cmath>

#include "solver/lab/report/axis.hpp"
#include "solver/lab/report/decimal.hpp"
#include "solver/lab/report/extended_levels.hpp"
#include "solver/lab/report/sections.hpp"

namespace homcert::report {
namespace {

constexpr uint64_t most_bins = 12;

// The least of 1, 2, 5, 10, 20... with which the bins reach this size.
uint64_t bin_width(uint64_t size) {
  for (uint64_t power = 1;; power *= 10) {
    for (const uint64_t width : {power, 2 * power, 5 * power}) {
      if (width * most_bins >= size) return width;
    }
  }
}

std::vector<uint64_t> counted_sizes(const std::vector<Object>& objects, bool counted) {
  std::vector<uint64_t> sizes;
  for (const Object& object : objects) {
    if (object.counted == counted) sizes.push_back(object.size);
  }
  std::ranges::sort(sizes);
  return sizes;
}

void add_summary(Json& record, const std::vector<uint64_t>& sizes) {
  const uint64_t twice_median = sizes[(sizes.size() - 1) / 2] + sizes[sizes.size() / 2];
  record["median_size"] = level_json(exact_level(twice_median) / 2);
  record["least_size"] = sizes.front();
  record["most_size"] = sizes.back();
}

// A tenth of the threshold's height above the darkest value, so that a camera's offset, or a
// threshold of zero, does not matter. Zero when there is nothing to vary.
Extended threshold_step(const Marker& marker) {
  const Levels levels = measure_levels(marker.filtered);
  if (levels.two_valued) return 0;
  const Extended height = Extended(marker.threshold) - Extended(levels.least);
  const Extended step = (height > 0 ? height : Extended(levels.most) - Extended(levels.least)) / 10;
  return levels.whole ? std::max<Extended>(1, nearest_whole(step)) : step;
}

}  // namespace

void add_histogram(Json& record, const std::vector<Object>& objects) {
  if (objects.empty()) return;
  record["objects"] = objects.size();
  const std::vector<uint64_t> counted = counted_sizes(objects, true);
  const std::vector<uint64_t> others = counted_sizes(objects, false);
  if (!counted.empty()) add_summary(record, counted);

  // A few giants would squeeze all the rest into one bin, so the last bin is open.
  const std::vector<uint64_t>& typical = counted.empty() ? others : counted;
  const uint64_t width = bin_width(typical[typical.size() * 9 / 10]);
  std::vector<std::array<uint64_t, 2>> bins(most_bins + 1);  // counted, and not
  for (const Object& object : objects) {
    ++bins[std::min((object.size - 1) / width, most_bins)][object.counted ? 0 : 1];
  }
  while (bins.back()[0] + bins.back()[1] == 0) bins.pop_back();
  for (size_t i = 0; i < bins.size(); ++i) {
    const bool is_open = i == most_bins;
    record["drawing"]["bins"].push_back({{"from", i * width + 1},
                                         {"to", width > 1 && !is_open ? Json((i + 1) * width) : Json()},
                                         {"open", is_open},
                                         {"counted", bins[i][0]},
                                         {"uncounted", bins[i][1]}});
  }
}

void add_nearby_counts(Json& record, const Segmentation& segmentation, uint64_t count) {
  std::vector<Extended> steps;
  steps.reserve(segmentation.markers.size());
  for (const Marker& marker : segmentation.markers) steps.push_back(threshold_step(marker));
  if (std::ranges::count(steps, Extended(0)) == std::ssize(steps)) return;

  constexpr size_t used = 3;  // the row of the recipe's own thresholds
  const auto threshold = [&](size_t row, size_t m) -> Extended {
    return steps[m] * (Extended(row) - used) + Extended(segmentation.markers[m].threshold);
  };
  std::vector<std::vector<Level>> others(2 * used + 1);
  for (size_t row = 0; row < others.size(); ++row) {
    for (size_t m = 0; m < steps.size(); ++m) others[row].push_back(level_at_least(threshold(row, m)));
  }
  others.erase(others.begin() + used);
  std::vector<uint64_t> counts = segmentation.counts_at(others);
  counts.insert(counts.begin() + used, count);
  for (size_t row = 0; row < counts.size(); ++row) {
    Json& item = record["nearby"].emplace_back();
    for (size_t m = 0; m < steps.size(); ++m) {
      const Extended level = threshold(row, m);
      item["thresholds"].push_back(level == floor(level) ? extended_text(level)
                                                         : decimal(static_cast<double>(level), 6));
    }
    item["used"] = row == used;
    item["found"] = counts[row];
  }
  record["most_found"] = std::ranges::max(counts);
}

}  // namespace homcert::report
