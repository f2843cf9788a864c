#include "solver/lab/batch/summary.hpp"

#include <algorithm>

#include "common/format/claim_text.hpp"
#include "solver/lab/batch/findings.hpp"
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
.warning { background: #fff7e0; border-left: 4px solid #d99a00; padding: .5rem .8rem; margin: .5rem 0; }
pre { background: #f3f5f8; padding: .6rem .8rem; overflow-x: auto; }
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

// For each row, the places of its warnings in the list.
std::vector<std::vector<size_t>> warnings_by_row(const std::vector<Warning>& warnings, size_t rows) {
  std::vector<std::vector<size_t>> places(rows);
  for (size_t place = 0; place < warnings.size(); ++place) {
    for (const size_t row : warnings[place].rows) places[row].push_back(place);
  }
  return places;
}

void write_warnings(const Summary& summary, const std::vector<Warning>& warnings, const Sink& write) {
  if (warnings.empty()) return;
  write("<h2>Warnings</h2>\n");
  for (size_t place = 0; place < warnings.size(); ++place) {
    const std::string number = std::to_string(place + 1);
    write(joined({R"(<p class="warning" id="warning-)", number, "\"><strong>Warning ", number, "</strong> (",
                  html_text(summary.scope_of(warnings[place].rows)), "): ", html_text(warnings[place].text), "</p>\n"},
                 ""));
  }
}

std::string warning_link(size_t place) {
  const std::string number = std::to_string(place + 1);
  return link("#warning-" + number, "Warning " + number);
}

void write_method(const Summary& summary, const Sink& write) {
  write("<p>For each count, homcert-check followed the recipe <code>" + html_text(recipe_json(summary.recipe)) +
        "</code> from the image's own files and verified its certificate. ");
  if (!summary.shared_region.empty()) {
    write("All images were counted in the same region, <code>" + html_text(summary.shared_region) + "</code>. ");
  }
  write("For a spreadsheet, see " + link(table_name, table_name) + ".</p>\n");
  if (const std::string note = thresholds_note(summary); !note.empty()) {
    write("<p class=\"warning\">" + html_text(note) + "</p>\n");
  }
  write(
      "<p>To confirm this page, the table and the reports, run this in the page's folder. "
      "In place of ORIGINALS, write the folder that holds the images and their regions.</p>\n"
      "<pre>homcert audit . --sources ORIGINALS</pre>\n");
}

std::string index_row(const Row& row, const Result& result, const std::vector<size_t>& warnings, bool reports) {
  const bool verified = result.verified();
  const std::string failed = verified ? "" : " failed";
  std::string html = "<tr class=\"row" + failed + "\"><td>";
  html += verified && reports ? link(report_file(row), row.name) : html_text(row.name);
  html += "<td>" + html_text(row.group);
  html += (verified ? "<td class=\"verified\">" : "<td>") + result.verdict;
  html += "<td class=\"number\">" + result.count + "<td class=\"number\">" + density_text(result);
  html += "<td class=\"hash\">" + (verified ? link(certificate_file(row), result.sha256) : "");
  std::vector<std::string> notes(warnings.size());
  std::ranges::transform(warnings, notes.begin(), warning_link);
  if (!verified) notes = {html_text(result.message)};
  if (!notes.empty()) html += "<tr class=\"note" + failed + R"("><td colspan="6">)" + joined(notes, ", ");
  return html + '\n';
}

}  // namespace

size_t Summary::verified() const { return std::ranges::count_if(results, &Result::verified); }

std::string Summary::scope_of(const std::vector<size_t>& some) const {
  return some.size() == 1 ? rows[some[0]].name : counted(some.size(), "image", "images");
}

void write_table(const Summary& summary, const Sink& write) {
  const std::vector<Warning> warnings = warnings_of(summary);
  const std::vector<std::vector<size_t>> places = warnings_by_row(warnings, summary.rows.size());
  write(
      "image,group,verdict,count,density,density_unit,extent,thresholds,certificate,"
      "certificate_sha256,report,files,region,message,series\n");
  for (size_t i = 0; i < summary.rows.size(); ++i) {
    const Row& row = summary.rows[i];
    const Result& result = summary.results[i];
    const bool verified = result.verified();
    std::vector<std::string> messages;
    messages.reserve(places[i].size());
    for (const size_t place : places[i]) messages.push_back(warnings[place].text);
    const uint64_t series = summary.series_of(i);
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
                                         text_cell(verified ? joined(messages, " ") : result.message),
                                         series == 0 ? "" : std::to_string(series)};
    write(joined(cells, ",") + '\n');
  }
}

void write_index(const Summary& summary, const Sink& write) {
  const size_t total = summary.rows.size();
  const size_t verified = summary.verified();
  write(page_start);
  write("<h1>" + std::to_string(verified) + " of " + counted(total, "image", "images") + " verified</h1>\n");
  if (verified < total) {
    write("<p class=\"failed\"><strong>" + counted(total - verified, "image has", "images have") +
          " no count.</strong> The table gives the cause.</p>\n");
  }
  write_method(summary, write);
  const std::vector<Warning> warnings = warnings_of(summary);
  const std::vector<std::vector<size_t>> places = warnings_by_row(warnings, total);
  write_warnings(summary, warnings, write);
  if (verified > 0) {
    write(
        "<h2>Counts by group</h2>\n<p>Each dot is a verified image, and each bar is its group's "
        "median.</p>\n<div class=\"scroll\">");
    write_plot(summary, write);
    write("</div>\n");
  }
  write(
      "<h2>Images</h2>\n<div class=\"scroll\"><table><thead><tr><th>Image<th>Group<th>Verdict"
      "<th class=\"number\">Count<th class=\"number\">Density<th>Certificate (SHA-256)<tbody>\n");
  for (size_t i = 0; i < total; ++i) {
    write(index_row(summary.rows[i], summary.results[i], places[i], summary.reports));
  }
  write("</table></div></body></html>\n");
}

}  // namespace homcert::batch
