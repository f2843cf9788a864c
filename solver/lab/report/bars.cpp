// A barcode's figures, and the scale that its charts share.
#include <algorithm>
#include <cmath>
#include <map>

#include "common/platform/extended.hpp"
#include "common/recipe/derived.hpp"
#include "solver/lab/report/barcode_sections.hpp"
#include "solver/lab/thresholds.hpp"

namespace homcert::report {
namespace {

// Without the levels that stand for an infinite pixel.
std::vector<Level> finite_ends(const VerifiedBarcode& barcode) {
  std::vector<Level> ends;
  for (const std::vector<ListedBar>& bars : barcode.bars) {
    for (const ListedBar& bar : bars) {
      ends.push_back(bar.birth);
      if (bar.death) ends.push_back(*bar.death);
    }
  }
  std::erase_if(ends, [](Level end) { return std::abs(end) >= std::numeric_limits<double>::max(); });
  return ends;
}

// A hot pixel must not squeeze all else into a corner. But real objects are rare beside noise, so trim late.
Axis axis_of_ends(std::vector<Level> ends) {
  if (ends.empty()) return {};
  const auto nth = [&](size_t place) {
    std::nth_element(ends.begin(), ends.begin() + static_cast<ptrdiff_t>(place), ends.end());
    return ends[place];
  };
  const size_t outliers = std::min<size_t>(ends.size() / 200, 10);
  const Axis bulk{Extended(nth(outliers)), Extended(nth(ends.size() - 1 - outliers))};
  const Axis all{Extended(std::ranges::min(ends)), Extended(std::ranges::max(ends))};
  if (bulk.least == bulk.most) return all;
  const Extended far = 2 * bulk.span();
  return {bulk.least - all.least > far ? bulk.least : all.least, all.most - bulk.most > far ? bulk.most : all.most};
}

}  // namespace

Scale scale_of(const VerifiedBarcode& barcode, std::string_view derived) {
  Scale scale{axis_of_ends(finite_ends(barcode))};
  Axis& axis = scale.axis;
  const std::optional<Level> stop = barcode.stop_at;
  if (const std::vector<Level> thresholds = solver::thresholds_found(derived); !thresholds.empty()) {
    const bool of_distances = has_distance_levels(derived);
    scale.percent = thresholds.size() > 1 && !of_distances;
    const Level mark = of_distances ? 0 : scale.percent ? 100 : thresholds[0];
    if (!stop || (barcode.descending ? mark >= *stop : mark <= *stop)) scale.mark = mark;
  }
  if (scale.mark) axis = {std::min(axis.least, Extended(*scale.mark)), std::max(axis.most, Extended(*scale.mark))};
  if (stop && !scale.mark && std::ranges::max(barcode.sizes) == 0) axis = {Extended(*stop), Extended(*stop)};
  // The margins show the curve before its first step and after its last.
  const Extended margin = axis.least < axis.most ? axis.span() / 50 : std::max<Extended>(1, abs(axis.most) / 50);
  axis = {axis.least - margin, axis.most + margin};
  // Past its stop a barcode knows nothing.
  if (stop && barcode.descending) axis.least = std::max(axis.least, Extended(*stop));
  if (stop && !barcode.descending) axis.most = std::min(axis.most, Extended(*stop));
  for (const std::vector<ListedBar>& bars : barcode.bars) {
    const auto beyond = [&](const ListedBar& bar) {
      return !axis.holds(Extended(bar.birth)) || !axis.holds(Extended(bar.death.value_or(bar.birth)));
    };
    scale.trimmed = scale.trimmed || std::ranges::any_of(bars, beyond);
  }
  return scale;
}

VerifiedBarcode in_lengths(VerifiedBarcode barcode, double pixel_side) {
  std::map<Level, Level> known;
  const auto length = [&](Level level) {
    const auto [found, is_new] = known.try_emplace(level);
    const double exact =
        std::copysign(std::sqrt(std::abs(static_cast<double>(level))), static_cast<double>(level)) * pixel_side;
    if (is_new) found->second = rounded_level(exact, 12);  // so that 3 times 0.3 is a row of the table
    return found->second;
  };
  for (std::vector<ListedBar>& bars : barcode.bars) {
    for (ListedBar& bar : bars) bar = {length(bar.birth), bar.death ? std::optional(length(*bar.death)) : std::nullopt};
  }
  if (barcode.stop_at) barcode.stop_at = length(*barcode.stop_at);
  barcode.prominence.reset();  // a difference of squares is no line in this diagram
  return barcode;
}

Message degree_name(const VerifiedBarcode& barcode, size_t degree) {
  if (barcode.dimension == 0) return coded("bars_of_degree", {{"degree", degree}});
  if (degree == 0) return coded("bars_of_objects");
  return coded(barcode.dimension == 2 ? "bars_of_holes" : degree == 1 ? "bars_of_tunnels" : "bars_of_cavities");
}

void add_bars(Json& record, const Verdict& verdict) {
  const VerifiedBarcode& barcode = verdict.barcode.value();
  record["barcode"] = true;
  if (barcode.max_degree) record["cut"] = {{"max_degree", *barcode.max_degree}};
  if (barcode.stop_at) record["stop"] = {{"stop_at", level_json(*barcode.stop_at)}};
  if (verdict.count && barcode.prominence) {
    record["count"] = *verdict.count;
    record["prominence"] = level_json(*barcode.prominence);
  }
  for (size_t k = 0; k < barcode.degrees(); ++k) {
    const std::vector<ListedBar>& bars = barcode.bars.at(k);
    Json& degree = record["degrees"].emplace_back();
    degree["degree"] = k;
    degree["title"] = degree_name(barcode, k);
    degree["bars"] = bars.size();
    degree["endless"] = std::ranges::count_if(bars, [](const ListedBar& bar) { return !bar.death; });
    degree["cells"] = verdict.cells.at(k);
  }
}

Marker levels_as_marker(const Subject& subject) {
  const Filtration& filtration = subject.filtration.value();
  std::vector<float> values(filtration.levels.size() + 1, std::numeric_limits<float>::quiet_NaN());
  constexpr Level largest = std::numeric_limits<float>::max();
  for (size_t rank = 0; rank < filtration.levels.size(); ++rank) {
    values[rank] = static_cast<float>(std::clamp(filtration.levels[rank], -largest, largest));
  }
  const auto pixels = std::make_shared<std::vector<float>>(filtration.ranks[0].size());
  std::ranges::transform(filtration.ranks[0], pixels->begin(), [&](Rank rank) { return values[rank]; });
  const Stack stack{subject.mask.shape, std::span<const float>(*pixels), pixels};
  return {{}, stack, stack};
}

}  // namespace homcert::report
