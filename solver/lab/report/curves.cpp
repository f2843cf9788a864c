// The Betti numbers against the threshold (spec, section 11.7).
#include <algorithm>
#include <cmath>

#include "common/recipe/keys.hpp"
#include "solver/lab/report/barcode_sections.hpp"
#include "solver/lab/report/decimal.hpp"

namespace homcert::report {
namespace {

constexpr int curve_width = 780;  // as in charts.js

// The number of bars of one degree that are alive, as the threshold rises.
class BettiCurve {
 public:
  BettiCurve(const VerifiedBarcode& barcode, size_t degree)
      : changes_at_level_(!barcode.descending && barcode.dimension == 0) {
    const int64_t birth = barcode.descending ? -1 : 1;
    std::vector<Step> changes;
    for (const ListedBar& bar : barcode.bars.at(degree)) {
      changes.push_back({bar.birth, birth});
      if (bar.death) changes.push_back({*bar.death, -birth});
      if (!bar.death && barcode.descending) ++first_;
    }
    std::ranges::sort(changes, {}, &Step::level);
    int64_t alive = first_;
    for (const Step& change : changes) {
      if (steps_.empty() || steps_.back().level != change.level) steps_.push_back(change);
      steps_.back().count = alive += change.count;
    }
  }

  int64_t at(const Extended& threshold) const {
    const auto next = std::ranges::partition_point(steps_, [&](const Step& step) {
      return changes_at_level_ ? Extended(step.level) <= threshold : Extended(step.level) < threshold;
    });
    return next == steps_.begin() ? first_ : std::prev(next)->count;
  }

  int64_t first() const { return first_; }

  int64_t highest() const {
    int64_t most = first_;
    for (const Step& step : steps_) most = std::max(most, step.count);
    return most;
  }

  // For each place on the axis that has steps: that place, and the least, the greatest and the last count there.
  Json columns(const Axis& across) const {
    Json columns = Json::array();
    for (auto step = steps_.begin(); step != steps_.end();) {
      const int x = across.place(Extended(step->level), curve_width);
      int64_t least = step->count, most = step->count;
      for (; step != steps_.end() && across.place(Extended(step->level), curve_width) == x; ++step) {
        least = std::min(least, step->count);
        most = std::max(most, step->count);
      }
      columns.push_back({x, least, most, std::prev(step)->count});
    }
    return columns;
  }

 private:
  struct Step {
    Level level;
    int64_t count;
  };
  bool changes_at_level_;  // or else just above it
  int64_t first_ = 0;
  std::vector<Step> steps_;
};

// Around the recipe's threshold, or else all along the axis.
std::vector<Level> table_thresholds(const VerifiedBarcode& barcode, const Scale& scale) {
  std::vector<Level> thresholds{50, 70, 80, 90, 100, 110, 120, 130, 150};
  if (!scale.percent) thresholds = scale.axis.ticks(16);
  if (scale.mark) thresholds.push_back(*scale.mark);
  if (const std::optional<Level> stop = barcode.stop_at) {
    std::erase_if(thresholds, [&](Level level) { return barcode.descending ? level < *stop : level > *stop; });
    if (thresholds.empty()) thresholds.push_back(*stop);
  }
  if (thresholds.empty()) thresholds.push_back(rounded_level(scale.axis.least, 17));
  std::ranges::sort(thresholds);
  thresholds.erase(std::unique(thresholds.begin(), thresholds.end()), thresholds.end());
  return thresholds;
}

// At the recipe's threshold, or else the median along the axis, where there is anything to count.
int64_t typical_count(const BettiCurve& curve, const Scale& scale) {
  if (scale.mark) return curve.at(Extended(*scale.mark));
  std::vector<int64_t> counts;
  for (int i = 0; i <= 100; ++i) counts.push_back(curve.at(scale.axis.span() * i / 100 + scale.axis.least));
  std::erase(counts, 0);
  std::ranges::sort(counts);
  return counts.empty() ? 0 : counts[counts.size() / 2];
}

// Where noise gives far more than the part that matters, the counts are drawn by their logarithm.
bool is_logarithmic(const BettiCurve& curve, const Scale& scale) {
  return curve.highest() >= 100 && curve.highest() > 20 * typical_count(curve, scale);
}

Json curve_drawing(const BettiCurve& curve, const Scale& scale) {
  return {{"start", curve.first()},
          {"highest", curve.highest()},
          {"logarithmic", is_logarithmic(curve, scale)},
          {"columns", curve.columns(scale.axis)},
          {"at_mark", scale.mark ? Json(curve.at(Extended(*scale.mark))) : Json()}};
}

}  // namespace

void add_curves(Json& section, Json& drawing, const VerifiedBarcode& barcode, const Scale& scale) {
  section["image"] = barcode.dimension > 0;
  section["descending"] = drawing["descending"] = barcode.descending;
  section["percent"] = drawing["percent"] = scale.percent;
  section["trimmed"] = scale.trimmed;
  section["objects_only"] = barcode.dimension > 0 && barcode.degrees() == 1;
  if (barcode.stop_at) section["curve_end"] = {{"ends_at", decimal(static_cast<double>(*barcode.stop_at), 6)}};
  drawing["curve_ticks"] = ticks_json(scale.axis, 12, curve_width);
  if (scale.mark) {
    section["mark"] = level_json(*scale.mark);
    drawing["mark"] = tick_json(scale.axis, *scale.mark, curve_width);
  }
  for (const std::string& key : barcode.left_out) {
    section["omitted"].push_back({{"key", key}, {"flag", find_recipe_key(key)->flag()}});
  }

  const std::vector<Level> thresholds = table_thresholds(barcode, scale);
  for (const Level threshold : thresholds) {
    section["samples"].push_back({{"sample", level_json(threshold)}, {"used", threshold == scale.mark}});
  }
  for (size_t k = 0; k < barcode.degrees(); ++k) {
    const BettiCurve curve(barcode, k);
    section["columns"].push_back({{"title", degree_name(barcode, k)}});
    for (size_t row = 0; row < thresholds.size(); ++row)
      section["samples"][row]["alive"].push_back(curve.at(Extended(thresholds[row])));
    if (k == 0 && scale.mark) section["count_at_mark"] = curve.at(Extended(*scale.mark));
    if (k > 0 && barcode.bars.at(k).empty()) continue;
    section["curves"].push_back(
        {{"title", degree_name(barcode, k)}, {"degree", k}, {"logarithmic", is_logarithmic(curve, scale)}});
    drawing["curves"].push_back(curve_drawing(curve, scale));
  }
}

std::vector<std::string> curve_expectation(const VerifiedBarcode& barcode, const Scale& scale) {
  if (barcode.bars.empty()) return {"--bars"};
  const BettiCurve curve(barcode, 0);
  const Level fullest =
      std::ranges::max(table_thresholds(barcode, scale), {}, [&](Level level) { return curve.at(Extended(level)); });
  const Level threshold = scale.mark.value_or(fullest);
  return {"--at", level_text(threshold), "--expect", "b0=" + std::to_string(curve.at(Extended(threshold)))};
}

}  // namespace homcert::report
