// The summary for spreadsheets. Scripts may count columns, so new ones go at the end.
#include <array>
#include <charconv>

#include "solver/lab/batch/findings.hpp"
#include "solver/lab/batch/measures.hpp"
#include "solver/lab/batch/names.hpp"
#include "solver/lab/batch/summary.hpp"
#include "solver/lab/report/escape.hpp"

namespace homcert::batch {
namespace {

std::string text_cell(const std::string& text) { return text.empty() ? "" : report::csv_cell(text); }

// A row's own warnings keep their own numbers here.
std::vector<std::vector<std::string>> messages_by_row(const Summary& summary, const Wording& wording) {
  std::vector<std::vector<std::string>> messages;
  messages.reserve(summary.results.size());
  for (const Result& result : summary.results) {
    std::vector<std::string>& own = messages.emplace_back();
    if (!result.verified()) own.push_back(result.message);
    for (const Message& warning : wording.known(result.warnings)) own.push_back(wording.say(warning));
  }
  for (const Warning& warning : warnings_across_rows(summary, wording)) {
    for (const size_t row : warning.rows) messages[row].push_back(wording.say(warning.message));
  }
  return messages;
}

std::string barcode_cells(const Summary& summary, size_t row) {
  std::vector<std::string> cells = summary.results[row].bars;
  cells.resize(3);
  cells.push_back(summary.results[row].verified() && summary.bars ? bars_file(summary.rows[row]) : "");
  return ',' + joined(cells, ",");
}

// Nine digits, so that the last bits of another machine's logarithms change no cell.
std::string comparison_cell(const Json& value) {
  if (value.is_string()) return text_cell(value.get<std::string>());
  if (value.is_null()) return "";
  std::array<char, 32> text{};
  return {
      text.data(),
      std::to_chars(text.data(), text.data() + text.size(), value.get<double>(), std::chars_format::general, 9).ptr};
}

}  // namespace

void write_table(const Summary& summary, const Sink& write) {
  write_table_with(summary.edition->wording(), summary, write);
}

void write_table_with(const Wording& wording, const Summary& summary, const Sink& write) {
  const std::vector<std::vector<std::string>> messages = messages_by_row(summary, wording);
  write(
      "image,group,verdict,count,density,density_unit,extent,thresholds,certificate,certificate_sha256,report,files,"
      "region,message,series,animal,puncta_1,puncta_2,puncta_3,chance,objects,labels");
  write(summary.recipe.barcode ? ",bars_0,bars_1,bars_2,bars\n" : summary.recipe.circles ? ",circle_pairs\n" : "\n");
  for (size_t i = 0; i < summary.rows.size(); ++i) {
    const Row& row = summary.rows[i];
    const Result& result = summary.results[i];
    const bool verified = result.verified();
    const uint64_t series = summary.series_of(i);
    std::vector<std::string> puncta = result.puncta;
    puncta.resize(most_markers);
    const std::vector<std::string> cells{text_cell(row.name),
                                         text_cell(row.group),
                                         result.verdict,
                                         result.count,
                                         result.density,
                                         result.density_unit,
                                         result.extent,
                                         text_cell(result.thresholds),
                                         verified ? certificate_file(row) : "",
                                         result.sha256,
                                         verified && summary.reports ? report_file(row) : "",
                                         text_cell(joined(row.files, " | ")),
                                         text_cell(row.region),
                                         text_cell(joined(messages[i], " ")),
                                         series == 0 ? "" : std::to_string(series),
                                         text_cell(row.animal),
                                         joined(puncta, ","),
                                         result.chance,
                                         verified && summary.objects ? objects_file(row) : "",
                                         verified && summary.labels ? labels_file(row) : ""};
    write(joined(cells, ",") +
          (summary.recipe.barcode   ? barcode_cells(summary, i)
           : summary.recipe.circles ? ',' + result.circle_pairs
                                    : "") +
          '\n');
  }
}

void write_roi_table(const Summary& summary, const Sink& write) {
  write("image,group,animal,roi,count,density,density_unit,extent\n");
  for (size_t i = 0; i < summary.rows.size(); ++i) {
    const Row& row = summary.rows[i];
    for (const RoiResult& roi : summary.results[i].rois) {
      const std::vector<std::string> cells{
          text_cell(row.name), text_cell(row.group), text_cell(row.animal), text_cell(roi.name),
          roi.count,           roi.density,          roi.density_unit,      roi.extent};
      write(joined(cells, ",") + '\n');
    }
  }
}

void write_comparison_table(const Summary& summary, const Sink& write) {
  std::vector<std::string> cells;
  for (const auto& [name, value] : columns_of({})) cells.push_back(name);
  write(joined(cells, ",") + '\n');
  for (const Measured& measured : compare_measures(summary)) {
    cells.clear();
    for (const auto& [name, value] : columns_of(measured)) cells.push_back(comparison_cell(value));
    write(joined(cells, ",") + '\n');
  }
}

}  // namespace homcert::batch
