// These pages held their charts as SVG. No function of libm is used that may round differently elsewhere.
#include <array>
#include <cmath>

#include "common/platform/extended.hpp"
#include "solver/lab/audit/earlier_pages/pages.hpp"
#include "solver/lab/report/axis.hpp"
#include "solver/lab/report/decimal.hpp"

namespace homcert::audit::earlier {
namespace {

constexpr int curve_width = 780, first_curve_height = 240, later_curve_height = 110;
constexpr int diagram_side = 330, endless_gap = 16;

Extended with_headroom(const Extended& value) { return Extended(105) / 100 * value; }

std::string percent(uint64_t part, uint64_t whole) {
  return report::decimal(whole == 0 ? 0 : 100 * static_cast<double>(part) / static_cast<double>(whole), 5);
}

void add_histogram(Fields& page, const Json& bins) {
  const auto total_of = [](const Json& bin) {
    return bin["counted"].get<uint64_t>() + bin["uncounted"].get<uint64_t>();
  };
  uint64_t tallest = 0;
  for (const Json& bin : bins) tallest = std::max(tallest, total_of(bin));
  const size_t places = std::max<size_t>(bins.size(), 6);
  page.set("bin_width", percent(1, places));
  for (size_t i = 0; i < bins.size(); ++i) {
    Fields& bin = page.add("bins");
    for (const char* name : {"from", "to", "counted"})
      bin.set(name, bins[i][name].is_null() ? "" : bins[i][name].dump());
    bin.set_flag("open", bins[i]["open"] == true);
    if (bins[i]["uncounted"] != 0) bin.set("uncounted", bins[i]["uncounted"].dump());
    bin.set("left", percent(i, places));
    bin.set("top", percent(tallest - total_of(bins[i]), tallest));
    bin.set("counted_top", percent(tallest - bins[i]["counted"].get<uint64_t>(), tallest));
  }
}

// Of a number from 1 up, to 16 binary places.
Extended binary_logarithm(const Extended& value) {
  int exponent = 0;
  Extended rest = 2 * frexp(value, &exponent), logarithm = exponent - 1;
  // Squaring doubles the logarithm, which moves its next binary place before the point.
  for (int place = 1; place <= 16; ++place) {
    rest *= rest;
    if (rest < 2) continue;
    rest /= 2;
    logarithm += std::ldexp(1.0, -place);
  }
  return logarithm;
}

// The counts of a chart, upwards.
class CountAxis {
 public:
  CountAxis(int64_t highest, bool is_logarithmic, int height)
      : logarithmic(is_logarithmic), highest_(std::max<int64_t>(highest, 1)), height_(height) {}

  int place(int64_t count) const {
    return report::Axis{0, with_headroom(measure(highest_))}.place(measure(count), height_);
  }

  std::vector<int64_t> ticks() const {
    std::vector<int64_t> counts;
    if (logarithmic) {
      for (int64_t power = 0; power <= highest_; power = std::max<int64_t>(10, 10 * power)) counts.push_back(power);
      return counts;
    }
    for (const Level tick : report::Axis{0, with_headroom(highest_)}.ticks(height_ / 40 + 2, true))
      counts.push_back(static_cast<int64_t>(tick));
    return counts;
  }

  const bool logarithmic;

 private:
  Extended measure(int64_t count) const { return logarithmic ? binary_logarithm(count + 1) : Extended(count); }

  int64_t highest_;
  int height_;
};

// With y upwards. The steps in one column are a stroke over all their counts.
std::string curve_path(const Json& curve, const CountAxis& up) {
  int y = up.place(curve["start"].get<int64_t>());
  std::string text = "M0 " + std::to_string(y);
  for (const Json& column : curve["columns"]) {
    const auto [x, least, most, last] = column.get<std::array<int64_t, 4>>();
    const int low = std::min(y, up.place(least)), high = std::max(y, up.place(most));
    if (low < high) text.append("H").append(std::to_string(x));
    for (const int stop : {low, high, up.place(last)}) {
      if (std::exchange(y, stop) != stop) text.append("V").append(std::to_string(stop));
    }
  }
  return text + 'H' + std::to_string(curve_width);
}

void add_ticks(Fields& chart, const std::string& list, const Json& ticks) {
  for (const Json& tick : ticks)
    chart.add(list).texts = {{"text", tick["text"].get<std::string>()}, {"at", tick["at"].dump()}};
}

void add_curve(Fields& chart, const Json& curve, const Json& drawing) {
  const int height = chart.texts.at("degree") == "0" ? first_curve_height : later_curve_height;
  const CountAxis up(curve["highest"].get<int64_t>(), curve["logarithmic"] == true, height);
  chart.set_number("plot_height", height);
  chart.set_number("chart_height", height + 72);
  chart.set("path", curve_path(curve, up));
  add_ticks(chart, "across", drawing["curve_ticks"]);
  for (const int64_t count : up.ticks())
    add_ticks(chart, "up", Json::array({{{"text", std::to_string(count)}, {"at", up.place(count)}}}));
  if (!drawing.contains("mark")) return;
  const int x = drawing["mark"]["at"].get<int>();
  chart.set_number("mark_x", x);
  chart.set_number("mark_y", up.place(curve["at_mark"].get<int64_t>()));
  chart.set("mark_count", curve["at_mark"].dump());
  chart.set_flag("mark_on_right", x > curve_width * 3 / 4);
}

void add_diagram(Fields& chart, const Json& diagram, const Json& drawing) {
  const bool descending = drawing["descending"] == true;
  const std::string endless_y = std::to_string(descending ? -endless_gap : diagram_side + endless_gap);
  chart.set("endless_y", endless_y);
  add_ticks(chart, "ticks", drawing["diagram_ticks"]);
  std::array<std::string, 4> paths;  // for 1 bar, 2 to 9, 10 to 99, and more
  for (const Json& dot : diagram["dots"]) {
    const auto bars = dot[2].get<uint64_t>();
    std::string& path = paths[bars >= 100 ? 3 : bars >= 10 ? 2 : bars >= 2 ? 1 : 0];
    path.append("M")
        .append(dot[0].dump())
        .append(" ")
        .append(dot[1].is_null() ? endless_y : dot[1].dump())
        .append("h0");
  }
  for (size_t shade = 0; shade < paths.size(); ++shade) {
    if (!paths[shade].empty()) chart.add("dots").texts = {{"shade", std::to_string(shade)}, {"path", paths[shade]}};
  }
  if (diagram["cut"].is_null()) return;
  const std::string from = diagram["cut"].dump(), run = std::to_string(diagram_side - diagram["cut"].get<int>());
  chart.set("cut", (descending ? 'M' + from + " 0l" : "M0 " + from + 'l') + run + ' ' + run);
}

}  // namespace

void add_charts(Fields& page, const Json& drawing) {
  if (drawing.contains("bins")) add_histogram(page, drawing["bins"]);
  if (page.lists.contains("nearby")) {
    for (Fields& row : page.lists.at("nearby")) {
      row.set("length", percent(std::stoull(row.texts.at("found")), std::stoull(page.texts.at("most_found"))));
    }
  }
  Fields& section = page.lists.contains("curve") ? page.lists.at("curve")[0] : page;
  for (size_t i = 0; drawing.contains("curves") && i < drawing["curves"].size(); ++i) {
    add_curve(section.lists.at("curves").at(i), drawing["curves"][i], drawing);
  }
  for (size_t i = 0; drawing.contains("diagrams") && i < drawing["diagrams"].size(); ++i) {
    add_diagram(page.lists.at("diagrams").at(i), drawing["diagrams"][i], drawing);
  }
}

}  // namespace homcert::audit::earlier
