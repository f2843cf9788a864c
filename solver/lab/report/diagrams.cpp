// Persistence diagrams. Bars are gathered on a grid, so that a page's size does not grow with their number.
#include <array>

#include "common/platform/extended.hpp"
#include "solver/lab/report/barcode_sections.hpp"

namespace homcert::report {
namespace {

constexpr int diagram_side = 330;  // as in charts.js
constexpr int grid_step = 3, grid_places = diagram_side / grid_step + 1;

// Each has the places of a birth and a death, and the number of bars there. Those that never end have no death.
Json dots_of(const std::vector<ListedBar>& bars, const Axis& axis) {
  std::vector<std::array<uint64_t, grid_places + 1>> grid(grid_places);
  for (const ListedBar& bar : bars) {
    const auto place = [&](Level level) { return axis.place(Extended(level), grid_places - 1); };
    ++grid[place(bar.birth)][bar.death ? place(*bar.death) : grid_places];
  }
  Json dots = Json::array();
  for (int x = 0; x < grid_places; ++x) {
    for (int y = 0; y <= grid_places; ++y) {
      if (grid[x][y] > 0) dots.push_back({x * grid_step, y < grid_places ? Json(y * grid_step) : Json(), grid[x][y]});
    }
  }
  return dots;
}

// How far from the diagonal the bars of exactly the prominence lie, if that is within the diagram.
Json prominence_cut(std::optional<Level> prominence, const Axis& axis) {
  if (!prominence) return nullptr;
  const Extended cut = axis.least + Extended(*prominence);
  return axis.holds(cut) ? Json(axis.place(cut, diagram_side)) : Json();
}

}  // namespace

void add_diagrams(Json& record, const VerifiedBarcode& barcode, const Scale& scale) {
  Json& drawing = record["drawing"];
  drawing["diagram_ticks"] = ticks_json(scale.axis, 7, diagram_side);
  for (size_t k = 0; k < barcode.degrees(); ++k) {
    if (barcode.bars.at(k).empty()) continue;
    record["diagrams"].push_back({{"title", degree_name(barcode, k)}, {"degree", k}});
    drawing["diagrams"].push_back({{"dots", dots_of(barcode.bars[k], scale.axis)},
                                   {"cut", k == 0 ? prominence_cut(barcode.prominence, scale.axis) : Json()}});
  }
}

}  // namespace homcert::report
