// A batch's result, for the front ends.
#include "common/format/claim_text.hpp"
#include "solver/lab/batch/merged_warnings.hpp"
#include "solver/lab/batch/run.hpp"
#include "solver/lab/batch/study.hpp"
#include "solver/lab/batch/unlisted.hpp"
#include "solver/lab/shell_words.hpp"

namespace homcert::lab {
namespace {

void add_warning_lines(Lines& lines, const batch::Summary& summary) {
  constexpr size_t most_shown = 10;
  const std::vector<batch::Warning> warnings = batch::merged_warnings(summary.results, todays_wording());
  for (size_t i = 0; i < std::min(warnings.size(), most_shown); ++i) {
    lines.push_back("Warning (" + say(summary.scope_of(warnings[i].rows)) + "): " + say(warnings[i].message));
  }
  if (warnings.size() > most_shown) {
    lines.push_back("The summary has " + counted(warnings.size() - most_shown, "more warning.", "more warnings."));
  }
  for (const Message& note : {thresholds_note(summary), left_out_note(summary), shortened_note(summary)}) {
    if (!note.empty()) lines.push_back(say(note));
  }
}

std::vector<batch::Warning> doubts_of(const BatchResult& result) {
  std::vector<batch::Warning> doubts = warnings_across_rows(result.summary, todays_wording());
  std::ranges::move(files_left_out(result.unlisted, result.summary), std::back_inserter(doubts));
  return doubts;
}

}  // namespace

Lines closing_lines(const BatchResult& result) {
  Lines lines;
  add_warning_lines(lines, result.summary);
  std::ranges::move(study_lines(result.summary, doubts_of(result)), std::back_inserter(lines));
  lines.push_back("Wrote " + result.folder + batch::table_name + " and " + result.folder + batch::index_name);
  if (result.summary.has_rois()) lines.push_back("Each ROI's count is in " + result.folder + batch::roi_table_name);
  if (result.summary.compares_groups())
    lines.push_back("The comparison is in " + result.folder + batch::comparison_name);
  if (!result.aside.files.empty())
    lines.emplace_back("These earlier files are no results of this run, and were set aside:");
  for (const std::string& name : result.aside.files) lines.push_back("  " + result.aside.folder + name);
  lines.insert(lines.end(), {"Confirm them with:", "  " + solver::shell_command("homcert", result.audit_arguments)});
  for (std::string& line : lines) line = printable(line);
  return lines;
}

Json result_json(const BatchResult& result) {
  const batch::Summary& summary = result.summary;
  std::vector<std::vector<Message>> remarks;
  remarks.reserve(summary.results.size());
  for (const batch::Result& row : summary.results)
    remarks.push_back(row.verified() ? row.warnings : std::vector{row.cause});
  for (const batch::Warning& warning : warnings_across_rows(summary, todays_wording())) {
    for (const size_t row : warning.rows) remarks[row].push_back(warning.message);
  }
  Json node = {{"images", summary.rows.size()},
               {"verified", summary.verified()},
               {"lines", closing_lines(result)},
               {"comparisons", comparisons_json(summary)},
               {"rows", Json::array()}};
  if (!result.aside.files.empty()) node["set_aside"] = printable(result.aside.folder);
  for (size_t i = 0; i < summary.rows.size(); ++i) {
    Json row = {{"name", printable(summary.rows[i].name)}, {"verdict", summary.results[i].verdict}};
    add_warnings(row, remarks[i]);
    node["rows"].push_back(std::move(row));
  }
  return node;
}

}  // namespace homcert::lab
