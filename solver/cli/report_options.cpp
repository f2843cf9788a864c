#include "solver/cli/report_options.hpp"

#include <cstdio>

#include "common/format/claim_text.hpp"
#include "common/format/errors.hpp"
#include "common/format/printable.hpp"
#include "common/recipe/densities.hpp"

namespace homcert::cli {

std::vector<Option> ReportOptions::options(const std::string& report_flag) {
  return {{report_flag, "FILE.html", "Run homcert-check, and write a report of what it verified", &report_},
          {"--objects", "FILE.csv", "Likewise a table of the counted objects, or peaks", &objects_},
          {"--labels", "FILE.tif", "Likewise an image of them, numbered as in that table", &labels_}};
}

Option ReportOptions::bars_option() {
  return {"--bars", "FILE.csv", "Likewise a table of a barcode's bars, with the pixels where each is born and dies",
          &bars_};
}

void ReportOptions::open(outputs::Files& files) {
  if (report_) report_file_ = &files.add(*report_, outputs::Kind::report);
  if (objects_) objects_file_ = &files.add(*objects_, outputs::Kind::objects);
  if (labels_) labels_file_ = &files.add(*labels_, outputs::Kind::labels);
  if (bars_) bars_file_ = &files.add(*bars_, outputs::Kind::bars);
}

report::Verdict ReportOptions::verify(std::string certificate, report::Check check, bool json) const {
  check.bar_pixels = bars_.has_value();
  std::string refusal;
  try {
    return report::verify(std::move(certificate), check, &refusal);
  } catch (const std::exception&) {
    if (json && !refusal.empty()) std::puts(refusal.c_str());
    throw;
  }
}

void ReportOptions::write(const report::Verdict& verdict, unsigned threads) const {
  if (bars_) bars_file_->write(report::bars_csv(verdict));
  if (objects_) objects_file_->write(report::objects_csv(verdict));
  if (labels_) labels_file_->write(report::labels_tiff(verdict));
  if (report_) {
    const report::Places places = report::places_of(verdict, *report_, verdict.check.name);
    report_file_->write(report::report_html(verdict, places, threads));
  }
}

void ReportOptions::print(const report::Verdict& verdict) const {
  print_line("VERIFIED " + verdict.check.name + ", by homcert-check " + verdict.checker_version);
  const Head head = report::read_head(verdict);
  for (const std::string& line : describe(head, report::verified_claim(verdict, head))) print_line("  " + line);
  const auto figures = verdict.count ? figure_lines(verdict.derived, *verdict.count) : std::vector<std::string>{};
  print_line(figures.empty() ? "  Those are proved."
                             : "  Those are proved. These are replayed from the sources, with no proof:");
  for (const std::string& line : figures) print_line("  " + line);
  print_line(verdict.replayed ? "  Source: replayed"
                              : "  Source: not compared. Add --source FILE to tie this to the original files.");
  if (report_) print_line("Report: " + *report_);
  if (objects_) print_line("Objects: " + *objects_);
  if (labels_) print_line("Labels: " + *labels_);
  if (bars_) print_line("Bars: " + *bars_);
  if (verdict.curve) print_line("The curve's certificate, also verified: " + verdict.curve->check.name);
}

}  // namespace homcert::cli
