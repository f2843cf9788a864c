// A batch folder: each row's certificate and files, and then the summary that follows from them.
#include <algorithm>
#include <map>
#include <numeric>
#include <set>

#include "common/format/file.hpp"
#include "common/format/parallel.hpp"
#include "common/format/printable.hpp"
#include "common/io/paths.hpp"
#include "solver/lab/audit/compare.hpp"
#include "solver/lab/audit/earlier_pages/pages.hpp"
#include "solver/lab/audit/parts.hpp"
#include "solver/lab/batch/company.hpp"
#include "solver/lab/batch/names.hpp"
#include "solver/lab/batch/record.hpp"
#include "solver/lab/batch/result.hpp"

namespace homcert::audit {
namespace {

using batch::Row;
using batch::Summary;

std::string written_by(void (*writer)(const Summary&, const batch::Sink&), const Summary& summary) {
  std::string text;
  writer(summary, [&](std::string_view part) { text += part; });
  return text;
}

// The labels in a certificate are free text, so only the row can say what its report may call the images.
void require_names_of_row(const PageClaims& claims, const std::vector<FoundSource>& sources) {
  if (claims.names.size() != sources.size()) throw Rejection("source", "it names other sources than its row");
  for (size_t i = 0; i < sources.size(); ++i) {
    const std::string shown = printable(claims.names[i]);
    const auto bears_it = [&](const FoundSource& source) {
      std::string name = printable(base_name(source.name));
      if (name == "." || name == "..") name = printable(base_name(source.path));
      const bool same =
          claims.first_release ? without_broken_bytes(name) == without_broken_bytes(shown) : name == shown;
      return same && source.sha256 == sources[i].sha256;  // of two equal files, a report names the first twice
    };
    if (std::ranges::any_of(sources, bears_it)) continue;
    throw Rejection("source", batch::joined({"it calls a source ", spelled_out(shown), ", but the row's file is ",
                                             spelled_out(sources[i].name)},
                                            ""));
  }
}

class BatchAudit {
 public:
  BatchAudit(const Folder& folder, const Originals& originals, const lab::Checker& checker, Findings& findings)
      : folder_(folder),
        originals_(originals),
        checker_(checker),
        findings_(findings),
        recorded_(folder.has_file(batch::record_name)) {}

  void run(const Registration& registration, unsigned threads, const OnRows& on_rows) {
    const std::string index = folder_.has_file(batch::index_name) ? text_of(batch::index_name) : "";
    attempt(batch::index_name, findings_, [&] {
      if (has_template_of(index, batch::index_name, findings_)) index_template_ = template_of(index);
    });
    read_claimed_summary();
    const size_t rows = summary_.rows.size();
    const size_t at_once = std::clamp<size_t>(rows, 1, threads);
    threads_ = static_cast<unsigned>(threads / at_once);
    as_shown_ = summary_.results;
    std::vector<Findings> of_rows(rows);
    std::vector<size_t> numbers(rows);
    std::iota(numbers.begin(), numbers.end(), 0);
    // A cap on memory is for each row by itself.
    const std::vector<batch::Company> companies =
        batch::companies_of(summary_.rows, numbers, checker_.limits.mebibytes ? rows : at_once);
    std::atomic<size_t> done = 0;
    const auto finish = [&](size_t number, std::optional<Located> located) {
      audit_row(number, std::move(located), of_rows[number]);
      if (on_rows) on_rows(static_cast<double>(++done) / static_cast<double>(rows));
    };
    run_tasks(companies.size(), at_once, [&](size_t i) { audit_company(companies[i], finish); });
    for (const Findings& found : of_rows) findings_.add(found);

    if (!registration.has_manifest()) {
      findings_.limits.emplace_back("the names of rows, groups and animals, which are the lab's word");
      findings_.limits.emplace_back("that every image of the study is in the batch, and why a row has no count");
    }
    if (findings_.results.size() < summary_.verified()) {
      findings_.obstacles.push_back({"", "the summary was not compared, since it rests on those rows"});
      return;
    }
    if (findings_.results.empty()) throw InputError("no row has a count, so there is none to confirm");
    summary_.results.swap(as_shown_);
    if (!findings_.lacks_template) compare_summary();
    summary_.results.swap(as_shown_);
    registration.compare_batch(summary_, findings_);
    describe_study(summary_, folder_, originals_, findings_);
  }

 private:
  std::string text_of(const std::string& file) const { return plain_text(folder_.read(file)); }

  void read_claimed_summary() {
    if (!recorded_ && !folder_.has_file(batch::table_name)) {
      throw InputError(folder_.path() + ": it is not the folder of a finished batch; give one, or one report");
    }
    summary_ = recorded_ ? batch::read_record(text_of(batch::record_name))
                         : earlier::read_first_release_batch(text_of(batch::table_name), text_of(batch::index_name));
    if (recorded_) plain_version(summary_.version);
    if (!recorded_ && summary_.recipe.barcode)
      malformed("it is in the form of the first release, which had no barcodes");
    std::set<std::string> stems;
    for (size_t i = 0; i < summary_.rows.size(); ++i) {
      if (summary_.results[i].verified() && !stems.insert(summary_.rows[i].stem).second) {
        malformed("two rows have the certificate " + certificate_file(summary_.rows[i]));
      }
    }
  }

  using Comparison = std::vector<std::string> (*)(std::string_view, std::string_view);
  void compare(const std::string& file, Comparison differences, const std::string& made, Findings& findings) const {
    attempt(file, findings, [&] {
      const std::vector<std::string> found = differences(text_of(file), made);
      for (const std::string& text : found) findings.differences.push_back({file, text});
      if (found.empty()) findings.compared.push_back(file);
    });
  }

  // The row's files are the markers in their order, and it has a region only if the summary says so.
  std::vector<std::string> claimed_names(const Row& row, const Head& head) const {
    std::vector<std::string> names = row.files;
    const std::string& region = row.region.empty() ? summary_.shared_region : row.region;
    if (!region.empty()) names.push_back(region);
    const bool has_region = !head.sources.empty() && head.sources.back().role == "region";
    // The first release did not name a region that all rows share.
    if (!recorded_ && region.empty() && has_region && summary_.recipe.region) names.push_back(head.sources.back().name);
    const auto markers = static_cast<size_t>(std::ranges::count(head.sources, "data", &Source::role));
    if (markers != row.files.size() || names.size() != markers + (has_region ? 1 : 0)) {
      throw Rejection("source", "the row has other markers or another region than its certificate");
    }
    return names;
  }

  Located locate(const Row& row) const {
    std::string certificate = folder_.read(certificate_file(row));
    const Head head = head_of(certificate, checker_);
    const std::vector<std::string> names = claimed_names(row, head);
    report::Check check{certificate_file(row), {}, {"--ring", "Z2", "--threads", std::to_string(threads_)}};
    check.checker = checker_;
    check.bar_pixels = summary_.bars || folder_.has_file(bars_file(row));
    if (recorded_) {
      // Only then is it safe to hand over, since a recipe's file could name any path.
      if (!line_differences(text_of(recipe_file(row)),
                            recipe_file_text(recipe_for(summary_.recipe, row), recipe_file(row)))
               .empty()) {
        throw Rejection("recipe", recipe_file(row) + " is not the recipe that batch.json gives");
      }
      check.recipe = folder_.path_of(recipe_file(row));
    }
    return with_originals(std::move(certificate), check, names, originals_);
  }

  Checked check_row(const Row& row, std::optional<Located> located = {}) const {
    Checked checked = check_located(located ? std::move(*located) : locate(row));
    Recipe required = recipe_for(summary_.recipe, row);
    required.region = required.region || checked.confirmed.sources.size() > row.files.size();
    if (const auto difference = recipe_difference(parse_recipe(checked.verdict.recipe), required)) {
      throw Rejection("recipe", "its certificate does not follow the batch's recipe: " + *difference);
    }
    checked.confirmed.name = row.name;
    checked.confirmed.group = row.group;
    checked.confirmed.read_certificate = [path = folder_.path_of(certificate_file(row))] { return read_file(path); };
    return checked;
  }

  // A certificate may be left from an earlier run. But if it still verifies, the row has a count.
  void audit_failed_row(const Row& row, Findings& findings) const {
    Findings ignored;
    attempt("", ignored, [&] {
      const Checked checked = check_row(row);
      const auto in_place = [](const FoundSource& source) { return is_named(source.path, source.name); };
      if (!std::ranges::all_of(checked.confirmed.sources, in_place)) return;
      const std::optional<uint64_t> count = checked.verdict.count;
      findings.differences.push_back(
          {row.name, count ? "the row shows no count, but its certificate verifies and gives " + std::to_string(*count)
                           : "the row shows no barcode, but its certificate verifies"});
    });
  }

  void audit_company(const batch::Company& company, const std::function<void(size_t, std::optional<Located>)>& finish) {
    std::map<size_t, std::optional<Located>> located;
    const auto ask = [&](size_t number) -> report::Question& {
      if (!summary_.results[number].verified()) throw InputError("the row claims no count");
      return located[number].emplace(locate(summary_.rows[number])).question;
    };
    batch::work_in_company(company, ask, [&](size_t number) { finish(number, std::move(located[number])); });
  }

  void audit_row(size_t number, std::optional<Located> located, Findings& findings) {
    const Row& row = summary_.rows[number];
    batch::Result& result = summary_.results[number];
    if (!result.verified()) return audit_failed_row(row, findings);
    attempt(row.name, findings, [&] {
      const Checked checked = check_row(row, std::move(located));
      if (index_template_ == "" || !recorded_) earlier::require_released_keys(checked.verdict.recipe);
      result = batch::result_of(checked.verdict, summary_.sensitivity);
      as_shown_[number] = result;
      const std::optional<report::Verdict> without_rois =
          index_template_ ? earlier::without_rois(checked.verdict, *index_template_) : std::nullopt;
      if (without_rois) {
        as_shown_[number].rois.clear();
        as_shown_[number].warnings = without_rois->warnings;
      }
      if (recorded_ && index_template_ == "") {
        const report::Verdict shown = earlier::with_earlier_chance(without_rois ? *without_rois : checked.verdict);
        if (shown.chance) as_shown_[number].chance = std::to_string(*shown.chance);
        as_shown_[number].warnings = shown.warnings;
        note_earlier_chance(row.name, checked.verdict, findings);
      }
      if (!recorded_) {
        const std::vector<std::string> recorded = earlier::first_release_warnings(checked.verdict);
        as_shown_[number].warnings = {recorded.begin(), recorded.end()};
      }
      confirm(checked, findings);
      compare_row_files(row, checked, findings);
    });
  }

  // An earlier run may have left files that this one was not asked for. They are the row's all the same.
  void compare_row_files(const Row& row, const Checked& checked, Findings& findings) const {
    const auto compare_if = [&](bool written, const std::string& file, const auto& comparison) {
      if (written || folder_.has_file(file)) attempt(file, findings, [&] { comparison(file); });
    };
    compare_if(summary_.reports, report_file(row), [&](const std::string& file) {
      const std::string page = text_of(file);
      const PageClaims claims = read_claims(page);
      if (claims.certificate_sha256 != checked.confirmed.certificate_sha256 || !claims.replayed) {
        malformed("it is not the report of this row's certificate");
      }
      require_names_of_row(claims, checked.confirmed.sources);
      compare_report(file, page, claims, checked.verdict, threads_, findings);
    });
    compare_if(summary_.objects, objects_file(row), [&](const std::string& file) {
      compare(file, table_differences, report::objects_csv(checked.verdict), findings);
    });
    compare_if(summary_.bars, bars_file(row), [&](const std::string& file) {
      compare(file, table_differences, report::bars_csv(checked.verdict), findings);
    });
    compare_if(summary_.labels, labels_file(row), [&](const std::string& file) {
      if (!same_labels(folder_.read(file), report::labels_tiff(checked.verdict))) {
        malformed("its labels, pages or tags are not those that the verdict gives");
      }
      findings.compared.push_back(file);
    });
  }

  void compare_summary() {
    if (!recorded_) return compare_first_release_summary();
    compare(batch::record_name, line_differences, written_by(batch::write_record, summary_), findings_);
    if (summary_.has_rois()) {
      compare(batch::roi_table_name, table_differences, written_by(batch::write_roi_table, summary_), findings_);
    }
    if (!index_template_) return;
    folder_.path_of(batch::index_name);  // throws if it is missing, since it says whose words the table has
    const bool has_record = !index_template_->empty();
    if (has_record) summary_.edition = &required_edition(*index_template_);
    const std::string index = has_record ? written_by(batch::write_index, summary_) : earlier::index_page(summary_);
    compare(batch::index_name, page_differences, index, findings_);
    if (has_record && summary_.compares_groups()) {
      compare(batch::comparison_name, table_differences, written_by(batch::write_comparison_table, summary_),
              findings_);
    }
    std::string table;
    write_table_with(has_record ? summary_.edition->wording() : earlier::wording(), summary_,
                     [&](std::string_view part) { table += part; });
    compare(batch::table_name, table_differences, table, findings_);
  }

  void compare_first_release_summary() const {
    std::set<std::string> shared_regions;
    for (const size_t row : summary_.verified_rows()) {
      if (summary_.rows[row].region.empty()) shared_regions.insert(summary_.results[row].region_sha256);
    }
    if (shared_regions.size() > 1) malformed("rows that name no region of their own were counted in different ones");
    compare(batch::table_name, table_differences, earlier::first_release_table(summary_), findings_);
    compare(batch::index_name, page_differences, earlier::first_release_index(summary_), findings_);
    findings_.limits.emplace_back("that the rows are comparable: the first release's summary has no warnings on that");
  }

  const Folder& folder_;
  const Originals& originals_;
  const lab::Checker& checker_;
  Findings& findings_;
  bool recorded_;                              // or else it is the first release's
  std::optional<std::string> index_template_;  // empty for a page without a record; none if it cannot be made again
  Summary summary_;
  std::vector<batch::Result> as_shown_;  // its results, as the release that wrote the pages had them
  unsigned threads_ = 1;                 // for each row
};

}  // namespace

void audit_batch(const Folder& folder, const Originals& originals, const Registration& registration, unsigned threads,
                 const lab::Checker& checker, const OnRows& on_rows, Findings& findings) {
  BatchAudit(folder, originals, checker, findings).run(registration, threads, on_rows);
}

}  // namespace homcert::audit
