// Each image and each animal's mean, as a dot plot. Groups lie one below another, so that any number of them fits.

#include <algorithm>
#include <array>
#include <charconv>
#include <cmath>

#include "solver/lab/audit/earlier_pages/pages.hpp"
#include "solver/lab/report/escape.hpp"

namespace homcert::audit::earlier {
namespace {

using report::html_text;

constexpr uint64_t width = 800;
constexpr uint64_t axis_left = 240;
constexpr uint64_t axis_length = 520;
constexpr uint64_t lane_height = 56;    // of a group without animals
constexpr uint64_t title_height = 26;   // of a group with animals,
constexpr uint64_t animal_height = 24;  // and of each of those

// From zero, in at most five round steps.
struct Axis {
  double step;
  uint64_t steps;

  Axis(double largest, bool whole) {
    step = whole || largest == 0 ? 1 : std::pow(10.0, std::floor(std::log10(largest)) - 1);
    for (size_t turn = 0; 5 * step < largest; ++turn) step *= turn % 3 == 1 ? 2.5 : 2;
    steps = std::max<uint64_t>(1, static_cast<uint64_t>(std::ceil(largest / step)));
  }
  uint64_t x(double value) const {
    return axis_left + static_cast<uint64_t>(std::lround(value / step / static_cast<double>(steps) * axis_length));
  }
};

std::string tick_text(double value) {
  std::array<char, 32> text{};
  return {text.data(),
          std::to_chars(text.data(), text.data() + text.size(), value, std::chars_format::general, 10).ptr};
}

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

std::string name_label(const std::string& name, const char* weight, uint64_t y) {
  return label("end", axis_left - 16, y,
               "<title>" + html_text(name) + "</title><tspan font-weight=\"" + weight + "\">" +
                   html_text(shortened(name)) + "</tspan>");
}

bool has_animals(const Group& group) {
  return std::ranges::any_of(group.animals, [](const Animal& animal) { return !animal.name.empty(); });
}

uint64_t height_of(const Group& group) {
  return has_animals(group) ? title_height + group.animals.size() * animal_height + 10 : lane_height;
}

struct DotPlot {
  const Summary& summary;
  const Experiment& experiment;
  Axis axis;
  const Sink& write;

  // Neighbours step through 31 heights, far apart, so that equal values do not hide each other.
  void write_dots(std::vector<size_t> rows, uint64_t middle, uint64_t spread) const {
    std::ranges::stable_sort(rows, {}, [&](size_t row) { return experiment.values[row]; });
    for (size_t i = 0; i < rows.size(); ++i) {
      const Result& result = summary.results[rows[i]];
      const uint64_t y = middle - spread + (15 + 12 * i) % 31 * spread / 15;
      write(joined({"<circle r=\"4\"", attribute("cx", axis.x(experiment.values[rows[i]])), attribute("cy", y),
                    "><title>", html_text(summary.rows[rows[i]].name), ": ",
                    experiment.density_unit.empty() ? result.count : result.density, "</title></circle>\n"},
                   ""));
    }
  }

  void write_animal(const Animal& animal, uint64_t middle) const {
    write(name_label(animal.name.empty() ? "no animal" : animal.name, "normal", middle + 4));
    write_dots(animal.rows, middle, 5);
    if (animal.name.empty()) return;
    write(R"(<path class="animal" d="M)" + std::to_string(axis.x(animal.mean)) + ' ' + std::to_string(middle - 8) +
          "l6 8l-6 8l-6-8z\"><title>mean of " + html_text(animal.name) + ": " + figure_text(animal.mean) +
          "</title></path>\n");
  }

  void write_group(const Group& group, uint64_t top) const {
    const bool animals = has_animals(group);
    if (!group.units.empty()) {
      write(upright_line("mean", axis.x(mean_of(group.units)), top + (animals ? title_height : 7),
                         top + height_of(group) - 7));
    }
    write(name_label(said(experiment.label(group)), "bold", top + (animals ? 18 : 24)));
    if (!animals) {
      const std::string failed = group.failed > 0 ? ", " + std::to_string(group.failed) + " failed" : "";
      write(label("end", axis_left - 16, top + 41, said(experiment.size_text(group)) + failed));
      write_dots(group.rows, top + lane_height / 2, 15);
    }
    for (size_t i = 0; animals && i < group.animals.size(); ++i) {
      write_animal(group.animals[i], top + title_height + i * animal_height + animal_height / 2);
    }
  }
};

}  // namespace

void write_plot(const Summary& summary, const Experiment& experiment, const Sink& write) {
  const Axis axis(std::ranges::max(experiment.values), experiment.density_unit.empty());
  uint64_t bottom = 0;
  for (const Group& group : experiment.groups) bottom += height_of(group);

  write(R"(<svg role="img" aria-label=")" + said(experiment.measure()) + R"( by group" viewBox="0 0 )" +
        std::to_string(width) + ' ' + std::to_string(bottom + 46) + "\">\n");
  for (uint64_t tick = 0; tick <= axis.steps; ++tick) {
    const double value = static_cast<double>(tick) * axis.step;
    write(upright_line("grid", axis.x(value), 0, bottom + 4));
    write(label("middle", axis.x(value), bottom + 19, tick_text(value)));
  }
  write(label("middle", axis_left + axis_length / 2, bottom + 40, said(experiment.measure())));
  const DotPlot plot{summary, experiment, axis, write};
  uint64_t top = 0;
  for (const Group& group : experiment.groups) {
    plot.write_group(group, top);
    top += height_of(group);
  }
  write("</svg>");
}

}  // namespace homcert::audit::earlier
