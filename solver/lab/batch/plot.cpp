// Counts by group, as a dot plot. Groups lie one below another, so that any number of them fits.
#include <algorithm>
#include <map>

#include "solver/lab/batch/summary.hpp"
#include "solver/lab/report/escape.hpp"

namespace homcert::batch {
namespace {

using report::html_text;

constexpr uint64_t width = 800;
constexpr uint64_t axis_left = 240;
constexpr uint64_t axis_length = 520;
constexpr uint64_t lane_height = 56;

struct Lane {
  std::string group;
  size_t failed = 0;
  std::vector<std::pair<uint64_t, size_t>> dots;  // a count and its row, ascending
};

std::vector<Lane> lanes_of(const Summary& summary) {
  std::vector<Lane> lanes;
  std::map<std::string, size_t> places;
  for (size_t i = 0; i < summary.rows.size(); ++i) {
    const std::string group = printable(summary.rows[i].group);
    if (places.emplace(group, lanes.size()).second) lanes.push_back({group});
    Lane& lane = lanes[places[group]];
    if (summary.results[i].verified()) {
      lane.dots.emplace_back(std::stoull(summary.results[i].count), i);
    } else {
      ++lane.failed;
    }
  }
  for (Lane& lane : lanes) {
    std::sort(lane.dots.begin(), lane.dots.end());
    if (lane.group.empty()) lane.group = lanes.size() == 1 ? "all images" : "no group";
  }
  return lanes;
}

// From zero, in at most five round steps.
struct Axis {
  uint64_t step = 1;
  uint64_t end;

  explicit Axis(uint64_t largest) {
    for (size_t turn = 0; 5 * step < largest; ++turn) step = turn % 3 == 1 ? step / 2 * 5 : step * 2;
    end = std::max<uint64_t>(1, (largest + step - 1) / step) * step;
  }
  uint64_t x(uint64_t count) const { return axis_left + count * axis_length / end; }
};

std::string attribute(const char* name, uint64_t value) {
  return std::string(" ") + name + "=\"" + std::to_string(value) + '"';
}

std::string upright_line(const char* style, uint64_t x, uint64_t top, uint64_t bottom) {
  return std::string("<line class=\"") + style + '"' + attribute("x1", x) + attribute("x2", x) + attribute("y1", top) +
         attribute("y2", bottom) + "/>\n";
}

std::string label(const char* anchor, uint64_t x, uint64_t y, const std::string& html) {
  return std::string("<text text-anchor=\"") + anchor + '"' + attribute("x", x) + attribute("y", y) + '>' + html +
         "</text>\n";
}

// Keeps the end, where the names of nested folders differ.
std::string shortened(const std::string& text) {
  constexpr size_t most_letters = 26;
  size_t start = text.size();
  for (size_t letters = 0; start > 0 && letters < most_letters;) {
    const bool continues_a_letter = (text[--start] & 0xC0) == 0x80;
    if (!continues_a_letter) ++letters;
  }
  return (start > 0 ? "…" : "") + text.substr(start);
}

void write_lane(const Summary& summary, const Lane& lane, const Axis& axis, uint64_t middle, const Sink& write) {
  const size_t size = lane.dots.size();
  std::string caption = "n = " + std::to_string(size);
  if (size > 0) {
    const uint64_t low = lane.dots[(size - 1) / 2].first;
    const uint64_t high = lane.dots[size / 2].first;
    caption += ", median " + std::to_string((low + high) / 2) + ((low + high) % 2 == 1 ? ".5" : "");
    write(upright_line("median", (axis.x(low) + axis.x(high)) / 2, middle - 21, middle + 21));
  }
  if (lane.failed > 0) caption += ", " + std::to_string(lane.failed) + " failed";
  write(label("end", axis_left - 16, middle - 4,
              "<title>" + html_text(lane.group) + "</title><tspan font-weight=\"bold\">" +
                  html_text(shortened(lane.group)) + "</tspan>"));
  write(label("end", axis_left - 16, middle + 13, caption));

  for (size_t i = 0; i < size; ++i) {
    const auto [count, row] = lane.dots[i];
    // Neighbours step through 31 heights, far apart, so that equal counts do not hide each other.
    const uint64_t y = middle - 15 + (15 + 12 * i) % 31;
    write("<circle r=\"4\"" + attribute("cx", axis.x(count)) + attribute("cy", y) + "><title>" +
          html_text(summary.rows[row].name) + ": " + std::to_string(count) + "</title></circle>\n");
  }
}

}  // namespace

void write_plot(const Summary& summary, const Sink& write) {
  const std::vector<Lane> lanes = lanes_of(summary);
  uint64_t largest = 0;
  for (const Lane& lane : lanes) {
    if (!lane.dots.empty()) largest = std::max(largest, lane.dots.back().first);
  }
  const Axis axis(largest);
  const uint64_t bottom = lanes.size() * lane_height;

  write(R"(<svg role="img" aria-label="Counts by group" viewBox="0 0 )" + std::to_string(width) + ' ' +
        std::to_string(bottom + 46) + "\">\n");
  for (uint64_t tick = 0; tick <= axis.end; tick += axis.step) {
    write(upright_line("grid", axis.x(tick), 0, bottom + 4) +
          label("middle", axis.x(tick), bottom + 19, std::to_string(tick)));
  }
  write(label("middle", axis_left + axis_length / 2, bottom + 40, "count in an image"));
  for (size_t i = 0; i < lanes.size(); ++i) {
    write_lane(summary, lanes[i], axis, i * lane_height + lane_height / 2, write);
  }
  write("</svg>");
}

}  // namespace homcert::batch
