#include "solver/lab/batch/summary.hpp"

#include <algorithm>

#include "common/format/claim_text.hpp"
#include "solver/lab/batch/names.hpp"
#include "solver/lab/report/escape.hpp"

namespace homcert::batch {
namespace {

using report::html_text;

constexpr const char* page_start = R"(<!DOCTYPE html>
<html lang="en"><head><meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>homcert batch</title>
<style>
body { font: 15px/1.45 system-ui, sans-serif; color: #1c2430; background: #fff;
  max-width: 70rem; margin: 2rem auto; padding: 0 1rem; }
h1 { font-size: 1.5rem; } h2 { font-size: 1.15rem; margin-top: 2rem; }
code, td { overflow-wrap: anywhere; }
.scroll { overflow-x: auto; }
table { border-collapse: collapse; width: 100%; min-width: 48rem; }
th, td { text-align: left; vertical-align: top; padding: .35rem .6rem; min-width: 5rem; }
th, .row td { border-top: 1px solid #d8dde4; }
.number { text-align: right; font-variant-numeric: tabular-nums; white-space: nowrap; }
.hash { font: .7rem/1.5 monospace; width: 32ch; min-width: 32ch; }
.note td { padding-top: 0; font-size: .85rem; color: #55606e; }
.verified { color: #146c36; } .failed, .failed td { color: #a81c1c; } tr.failed { background: #fdf2f2; }
svg { width: 100%; min-width: 40rem; max-width: 56rem; font-size: 13px; }
svg text { fill: #1c2430; } svg circle { fill: #1f66b3; fill-opacity: .6; }
svg .grid { stroke: #d8dde4; } svg .median { stroke: #1c2430; stroke-width: 2; }
</style></head><body>
)";

std::string text_cell(const std::string& text) { return text.empty() ? "" : report::csv_cell(text); }

std::string link(const std::string& target, const std::string& text) {
  return "<a href=\"" + html_text(target) + "\">" + html_text(text) + "</a>";
}

std::string density_text(const Result& result) {
  std::string text = result.density + ' ' + result.density_unit;
  const size_t unit = text.find("um");
  if (unit == std::string::npos) return "";
  return text.substr(0, unit) + "µm" + (text.ends_with('2') ? "²" : text.ends_with('3') ? "³" : "");
}

std::string index_row(const Row& row, const Result& result, bool reports) {
  const bool verified = result.verified();
  const std::string failed = verified ? "" : " failed";
  std::string html = "<tr class=\"row" + failed + "\"><td>";
  html += verified && reports ? link(report_file(row), row.name) : html_text(row.name);
  html += "<td>" + html_text(row.group);
  html += (verified ? "<td class=\"verified\">" : "<td>") + result.verdict;
  html += "<td class=\"number\">" + result.count + "<td class=\"number\">" + density_text(result);
  html += "<td class=\"hash\">" + (verified ? link(certificate_file(row), result.sha256) : "");
  if (!result.message.empty()) {
    html += "<tr class=\"note" + failed + R"("><td colspan="6">)" + html_text(result.message);
  }
  return html + '\n';
}

}  // namespace

size_t Summary::verified() const { return std::ranges::count_if(results, &Result::verified); }

void write_table(const Summary& summary, AtomicFile& file) {
  file.write(
      "image,group,verdict,count,density,density_unit,extent,thresholds,certificate,"
      "certificate_sha256,report,files,region,message\n");
  for (size_t i = 0; i < summary.rows.size(); ++i) {
    const Row& row = summary.rows[i];
    const Result& result = summary.results[i];
    const bool verified = result.verified();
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
                                         text_cell(result.message)};
    file.write(joined(cells, ",") + '\n');
  }
}

void write_index(const Summary& summary, AtomicFile& file) {
  const size_t total = summary.rows.size();
  const size_t verified = summary.verified();
  file.write(page_start);
  file.write("<h1>" + std::to_string(verified) + " of " + counted(total, "image", "images") + " verified</h1>\n");
  if (verified < total) {
    file.write("<p class=\"failed\"><strong>" + counted(total - verified, "image has", "images have") +
               " no count.</strong> The table gives the cause.</p>\n");
  }
  file.write("<p>For each count, homcert-check followed the recipe <code>" + html_text(summary.recipe) +
             "</code> from the image's own files and verified its certificate. "
             "For a spreadsheet, see " +
             link("summary.csv", "summary.csv") + ".</p>\n");
  if (verified > 0) {
    file.write(
        "<h2>Counts by group</h2>\n<p>Each dot is a verified image, and each bar is its group's "
        "median.</p>\n<div class=\"scroll\">");
    write_plot(summary, file);
    file.write("</div>\n");
  }
  file.write(
      "<h2>Images</h2>\n<div class=\"scroll\"><table><thead><tr><th>Image<th>Group<th>Verdict"
      "<th class=\"number\">Count<th class=\"number\">Density<th>Certificate (SHA-256)<tbody>\n");
  for (size_t i = 0; i < total; ++i) {
    file.write(index_row(summary.rows[i], summary.results[i], summary.reports));
  }
  file.write("</table></div></body></html>\n");
}

}  // namespace homcert::batch
