// The Betti numbers against the threshold (spec, section 11.7). Sizes are those of parts/curve.html.
#include <algorithm>
#include <cmath>

#include "solver/lab/report/barcode_sections.hpp"

namespace homcert::report {
namespace {

constexpr Level headroom = Level{105} / 100;

constexpr int curve_width = 780, first_curve_height = 240, later_curve_height = 110;

// The counts of a chart, upwards. Where noise gives far more than the part that matters, they are logarithmic.
class CountAxis {
 public:
  CountAxis(int64_t highest, int64_t typical, int height)
      : logarithmic(highest >= 100 && highest > 20 * typical),
        highest_(std::max<int64_t>(highest, 1)),
        height_(height) {}

  int place(int64_t count) const { return Axis{0, headroom * measure(highest_)}.place(measure(count), height_); }

  std::vector<int64_t> ticks() const {
    std::vector<int64_t> counts;
    if (logarithmic) {
      for (int64_t power = 0; power <= highest_; power = std::max<int64_t>(10, 10 * power)) counts.push_back(power);
      return counts;
    }
    for (const Level tick : Axis{0, headroom * exact_level(highest_)}.ticks(height_ / 40 + 2, true))
      counts.push_back(static_cast<int64_t>(tick));
    return counts;
  }

  const bool logarithmic;

 private:
  Level measure(int64_t count) const {
    return logarithmic ? binary_logarithm(exact_level(count + 1)) : exact_level(count);
  }

  int64_t highest_;
  int height_;
};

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

  int64_t at(Level threshold) const {
    const auto next = changes_at_level_ ? std::ranges::upper_bound(steps_, threshold, {}, &Step::level)
                                        : std::ranges::lower_bound(steps_, threshold, {}, &Step::level);
    return next == steps_.begin() ? first_ : std::prev(next)->count;
  }

  int64_t highest() const {
    int64_t most = first_;
    for (const Step& step : steps_) most = std::max(most, step.count);
    return most;
  }

  // An SVG path, with y upwards. The steps in one column become a stroke over all their counts, so no spike is lost.
  std::string path(const Axis& across, const CountAxis& up) const {
    int y = up.place(first_);
    std::string text = "M0 " + std::to_string(y);
    for (auto step = steps_.begin(); step != steps_.end();) {
      const int x = across.place(step->level, curve_width);
      int drawn = y, low = y, high = y;
      for (; step != steps_.end() && across.place(step->level, curve_width) == x; ++step) {
        y = up.place(step->count);
        low = std::min(low, y);
        high = std::max(high, y);
      }
      if (low < high) text.append("H").append(std::to_string(x));
      for (const int stop : {low, high, y}) {
        if (std::exchange(drawn, stop) != stop) text.append("V").append(std::to_string(stop));
      }
    }
    return text + 'H' + std::to_string(curve_width);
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
std::vector<Level> table_thresholds(const Scale& scale) {
  if (scale.percent) return {50, 70, 80, 90, 100, 110, 120, 130, 150};
  std::vector<Level> thresholds = scale.axis.ticks(16);
  if (scale.mark) thresholds.push_back(*scale.mark);
  if (thresholds.empty()) thresholds.push_back(rounded_level(scale.axis.least, 17));
  std::ranges::sort(thresholds);
  thresholds.erase(std::unique(thresholds.begin(), thresholds.end()), thresholds.end());
  return thresholds;
}

// At the recipe's threshold, or else the median along the axis, where there is anything to count.
int64_t typical_count(const BettiCurve& curve, const Scale& scale) {
  if (scale.mark) return curve.at(*scale.mark);
  std::vector<int64_t> counts;
  for (int i = 0; i <= 100; ++i)
    counts.push_back(curve.at(scale.axis.least + (scale.axis.most - scale.axis.least) * i / 100));
  std::erase(counts, 0);
  std::ranges::sort(counts);
  return counts.empty() ? 0 : counts[counts.size() / 2];
}

void add_curve_chart(Fields& chart, const BettiCurve& curve, const Scale& scale, int height) {
  const CountAxis up(curve.highest(), typical_count(curve, scale), height);
  chart.set_flag("logarithmic", up.logarithmic);
  chart.set_number("plot_height", height);
  chart.set_number("chart_height", height + 72);
  chart.set("path", curve.path(scale.axis, up));
  add_ticks(chart, "across", scale.axis, scale.axis.ticks(12), curve_width);
  for (const int64_t count : up.ticks()) {
    Fields& tick = chart.add("up");
    tick.set_number("text", count);
    tick.set_number("at", up.place(count));
  }
  if (!scale.mark) return;
  const int x = scale.axis.place(*scale.mark, curve_width);
  chart.set_number("mark_x", x);
  chart.set_number("mark_y", up.place(curve.at(*scale.mark)));
  chart.set_number("mark_count", curve.at(*scale.mark));
  chart.set_flag("mark_on_right", x > curve_width * 3 / 4);
}

void add_steps_left_out(Fields& page, const std::vector<std::string>& keys) {
  for (const std::string& key : keys) {
    std::string flag = "--" + key;
    std::ranges::replace(flag, '_', '-');
    Fields& step = page.add("omitted");
    step.set("flag", flag);
    step.set_flag("is_" + key, true);
  }
}

}  // namespace

void add_curves(Fields& page, const VerifiedBarcode& barcode, const Scale& scale) {
  page.set_flag("image", barcode.dimension > 0);
  page.set_flag("descending", barcode.descending);
  page.set_flag("percent", scale.percent);
  page.set_flag("trimmed", scale.trimmed);
  if (scale.mark) page.set("mark", level_text(*scale.mark));
  add_steps_left_out(page, barcode.left_out);

  const std::vector<Level> thresholds = table_thresholds(scale);
  for (const Level threshold : thresholds) {
    Fields& row = page.add("samples");
    row.set("sample", level_text(threshold));
    row.set_flag("used", threshold == scale.mark);
  }
  for (size_t k = 0; k < barcode.degrees(); ++k) {
    const BettiCurve curve(barcode, k);
    page.add("columns").set("title", degree_name(barcode, k));
    for (size_t row = 0; row < thresholds.size(); ++row) {
      page.lists.at("samples")[row].add("alive").set_number("text", curve.at(thresholds[row]));
    }
    if (k == 0 && scale.mark) page.set_number("count_at_mark", curve.at(*scale.mark));
    if (k > 0 && barcode.bars.at(k).empty()) continue;
    Fields& chart = page.add("curves");
    chart.set("title", degree_name(barcode, k));
    chart.set_number("degree", k);
    add_curve_chart(chart, curve, scale, k == 0 ? first_curve_height : later_curve_height);
  }
}

std::vector<std::string> curve_expectation(const VerifiedBarcode& barcode, const Scale& scale) {
  if (barcode.bars.empty()) return {"--bars"};
  const BettiCurve curve(barcode, 0);
  const Level fullest = std::ranges::max(table_thresholds(scale), {}, [&](Level level) { return curve.at(level); });
  const Level threshold = scale.mark.value_or(fullest);
  return {"--at", level_text(threshold), "--expect", "b0=" + std::to_string(curve.at(threshold))};
}

}  // namespace homcert::report
