// A barcode's bars and peaks as CSV. The death of an endless bar is empty: a spreadsheet takes "-inf" for a formula.
#include <cmath>

#include "common/format/errors.hpp"
#include "solver/lab/report/extended_levels.hpp"
#include "solver/lab/report/objects.hpp"

namespace homcert::report {
namespace {

void add_axis_headings(std::string& table, const char* prefix, size_t dimension) {
  for (size_t axis = 0; axis < dimension; ++axis) table.append(",").append(prefix) += "xyz"[axis];
}

void add_place_cells(std::string& table, const PixelPlace& place, size_t dimension) {
  for (size_t axis = 0; axis < dimension; ++axis) table.append(",").append(std::to_string(place[axis]));
}

void add_level_cells(std::string& table, const ListedBar& bar) {
  table.append(",").append(level_text(bar.birth)).append(",");
  table.append(bar.death ? level_text(*bar.death) : "").append(bar.death ? ",no" : ",yes");
}

}  // namespace

std::string bars_csv(const Verdict& verdict) {
  if (!verdict.barcode) {
    throw Fault(about(verdict.check.name, coded("bars_need_barcode")));
  }
  const size_t dimension = verdict.barcode->dimension;
  std::string table = "degree,birth,death,endless";
  for (const char* end : {"birth_", "death_"}) add_axis_headings(table, end, dimension);
  table += '\n';
  for (size_t k = 0; k < verdict.barcode->bars.size(); ++k) {
    for (const ListedBar& bar : verdict.barcode->bars[k]) {
      table += std::to_string(k);
      add_level_cells(table, bar);
      add_place_cells(table, bar.born, dimension);
      if (bar.death) add_place_cells(table, bar.dies, dimension);
      table.append(bar.death ? 0 : dimension, ',') += '\n';
    }
  }
  return table;
}

std::string peaks_csv(const VerifiedBarcode& barcode) {
  std::string table = "peak";
  add_axis_headings(table, "", barcode.dimension);
  table += ",birth,death,endless,prominence\n";
  uint64_t number = 0;
  for (const ListedBar& peak : barcode.peaks) {
    table += std::to_string(++number);
    add_place_cells(table, peak.born, barcode.dimension);
    add_level_cells(table, peak);
    const Extended height = abs(Extended(peak.birth) - Extended(peak.death.value_or(0)));
    const bool finite = peak.death && height <= std::numeric_limits<double>::max();
    table.append(",").append(finite ? extended_text(height) : "") += '\n';
  }
  return table;
}

}  // namespace homcert::report
