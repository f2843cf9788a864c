// Nothing in the output folder is believed. A certificate found there saves the solving, never the
// checking: each result comes from a run of the checker on the present sources and recipe.
#include "solver/lab/batch/process.hpp"

#include <cerrno>
#include <cstring>
#include <map>
#include <set>

#include "common/format/file.hpp"
#include "common/format/reader.hpp"
#include "common/io/atomic_file.hpp"
#include "common/io/sha256.hpp"
#include "common/wording/message.hpp"
#include "solver/lab/batch/files.hpp"
#include "solver/lab/batch/names.hpp"
#include "solver/lab/batch/receipts.hpp"
#include "solver/lab/batch/result.hpp"
#include "solver/lab/count.hpp"
#include "solver/lab/pages/edition.hpp"

namespace homcert::batch {
namespace {

// Else the solver would wait on a pipe for ever.
void require_readable(const std::string& path) {
  if (!may_read(path)) {
    const std::string cause = std::strerror(errno);
    throw Fault(about(path, cause));
  }
  if (kind_of(path) == FileKind::other) throw Fault(about(path, "it is not a regular file"));
}

// Else it would take a damaged image for a list of facets. Only a barcode without a count can be that of a complex.
void require_usable(const std::string& path, const Recipe& recipe) {
  require_readable(path);
  if (kind_of(path) == FileKind::folder || looks_like_image(first_bytes(path))) return;
  if (recipe.barcode && !recipe.prominence && !is_image_name(path)) return;
  read_input(path, 1).open_image();  // throws the cause
}

lab::CountRequest request_for(const Plan& plan, const Row& row, const Settings& settings) {
  lab::CountRequest request{{{}, {.start = recipe_for(settings.recipe, row)}, settings.options, settings.limits}};
  for (const std::string& file : row.files) request.inputs.push_back(plan.path_of(file));
  if (!row.region.empty()) request.recipe.start.region_path = plan.path_of(row.region);
  request.verify = true;
  request.pinned_recipe = settings.work + recipe_file(row);
  request.certificate = certificate_file(row);
  if (settings.reports) request.report = report_file(row);
  if (settings.objects) request.objects = objects_file(row);
  if (settings.labels) request.labels = labels_file(row);
  if (settings.bars) request.bars = bars_file(row);
  return request;
}

class RowCount {
 public:
  RowCount(const Plan& plan, const Row& row, const Settings& settings, lab::Host& host)
      : plan_(plan), row_(row), settings_(settings), host_(host), request_(request_for(plan, row, settings)) {}

  // Of a certificate that is likely to be the row's: a stored one, or else a new one.
  report::Question& ask() {
    require_sources();
    lab::CountRequest request = request_;
    for (const std::string& folder : {settings_.work, settings_.output}) {
      if (!is_plain_file(folder + certificate_file(row_))) continue;
      if (looks_current(read_file(folder + certificate_file(row_)))) asked_in_ = folder;
      if (asked_in_) break;
    }
    if (asked_in_) request.stored = *asked_in_ + certificate_file(row_);
    return question_ = lab::solve_or_read(request, host_).question;
  }

  Result run() {
    if (!question_.answer.empty()) return finish(report::verify(std::move(question_)), asked_in_);
    require_sources();
    if (const auto earlier = check_earlier(settings_.work)) return finish(*earlier, settings_.work);
    if (const auto earlier = check_earlier(settings_.output)) return finish(*earlier, settings_.output);
    return finish(lab::count(request_, host_).verdict.value(), std::nullopt);
  }

 private:
  void require_sources() const {
    const Recipe& recipe = request_.recipe.start;
    for (const std::string& path : request_.inputs) require_usable(path, recipe);
    if (!recipe.region_path.empty()) require_readable(recipe.region_path);
  }

  bool looks_current(const std::string& certificate) const {
    Budget budget = Budget::for_file(certificate.size(), settings_.limits.work);
    const Head head = std::move(Reader(certificate, budget).head());
    return head.recipe == recipe_json(request_.recipe.start) && head.modulus == Head{}.modulus &&
           !head.sources.empty() && head.sources[0].sha256 == read_input(request_.inputs[0], 1).sha256.get();
  }

  std::optional<report::Verdict> check_earlier(const std::string& folder) const {
    lab::CountRequest again = request_;
    if (!is_plain_file(again.stored.emplace(folder + certificate_file(row_)))) return std::nullopt;
    try {
      report::Verdict verdict = lab::count(again, host_).verdict.value();
      // Once it is asked for bars, the checker lets a barcode pass for the recipe of a mask.
      const bool same_recipe = verdict.barcode.has_value() == request_.recipe.start.barcode;
      if (same_recipe && verdict.ring == ring_name(Head{}.modulus)) return verdict;
    } catch (const std::exception&) {
      // It is stale or damaged, and is replaced.
    }
    return std::nullopt;
  }

  // `found_in` is the folder of a certificate that is reused.
  Result finish(const report::Verdict& verdict, const std::optional<std::string>& found_in) const {
    Result result = result_of(verdict, settings_.sensitivity);
    result.work = found_in ? "reused" : "solved";
    // Whatever else is there is a stopped run's, for another recipe or other images.
    for (const RowFile& file : row_files(row_, settings_)) {
      if (found_in != settings_.work) remove_file(settings_.work + file.name);
    }
    std::deque<AtomicFile> files;
    const auto write = [&](const std::string& name, const std::string& bytes) {
      files.emplace_back(settings_.work + name).write(bytes);
    };

    const report::Places places =
        report::places_of(verdict, settings_.output + report_file(row_), settings_.output + certificate_file(row_));
    // A report's commands lead to its sources, so it is stale too when they have moved.
    std::string subject = result.sha256 + places.originals;
    for (const std::string& path : places.sources) subject.append(1, '\0').append(path);
    const std::string earlier_report = found_in.value_or(settings_.work) + report_file(row_);
    const bool keeps_report = found_in && is_report_of(earlier_report, subject);
    // A stale report casts doubt on the row's other files. With a new certificate, those that are not made again are
    // set aside.
    if (!found_in || (!keeps_report && has_entry(earlier_report) && !settings_.reports)) {
      write(certificate_file(row_), verdict.certificate);
    }
    for (const RowFile& file : row_files(row_, settings_)) {
      const bool is_report = file.kind == outputs::Kind::report;
      if (!file.is_wanted || file.kind == outputs::Kind::certificate || (is_report && keeps_report)) continue;
      const std::string bytes = lab::export_of(file.kind, verdict, places, settings_.options.threads);
      write(file.name, is_report ? bytes + seal(bytes, subject) : bytes);
    }
    commit_together(files);
    if (settings_.writes_receipts) write_receipt(plan_, row_, settings_, result);
    return result;
  }

  // Ends a report, and shows a stale or edited one for what it is. It is no signature.
  static std::string seal(std::string_view page, const std::string& subject) {
    return "<!-- " + sha256(HOMCERT_VERSION + pages::todays_edition().name() + subject + sha256(page)) + " -->\n";
  }

  static bool is_report_of(const std::string& path, const std::string& subject) {
    if (!is_plain_file(path)) return false;
    const std::string bytes = read_file(path);
    const std::string_view page = std::string_view(bytes).substr(0, bytes.rfind("<!-- "));
    return bytes.substr(page.size()) == seal(page, subject);
  }

  const Plan& plan_;
  const Row& row_;
  const Settings& settings_;
  lab::Host& host_;
  const lab::CountRequest request_;
  report::Question question_;
  std::optional<std::string> asked_in_;  // the folder of its certificate, if that is a stored one
};

Result result_or_failure(const Plan& plan, RowCount& count) try {
  return count.run();
} catch (const std::exception& error) {
  // So that the summary does not depend on where the images lie, or on how that place was spelled.
  const Message cause = seen_from(plan.base, message_of(error));
  const bool is_unchecked =
      cause.code == "checker_unchecked" || cause.code == "checker_silent" || cause.code == "cannot_run";
  return failure(cause, cause.code == "checker_rejected" ? "rejected" : is_unchecked ? "unchecked" : "failed");
}

}  // namespace

void pin_recipes(const Plan& plan, const Settings& settings) {
  Recipe recipe = settings.recipe;
  recipe.region_path.clear();  // the checker gets each row's as --region
  std::set<std::string> written;
  for (const size_t number : plan.usable_rows()) {
    const Row& row = plan.rows[number];
    if (!written.insert(recipe_file(row)).second) continue;
    const std::string path = settings.work + recipe_file(row);
    remove_unless_regular(path);
    const std::string text = recipe_file_text(recipe_for(recipe, row), path);
    // Another part's checker may be reading it, on a disk where a file that is replaced goes stale.
    if (!has_entry(path) || read_file(path) != text) write_file_atomically(path, text);
  }
}

std::vector<RowFile> row_files(const Row& row, const Settings& settings) {
  using outputs::Kind;
  return {{certificate_file(row), Kind::certificate, true},
          {report_file(row), Kind::report, settings.reports},
          {objects_file(row), Kind::objects, settings.objects},
          {labels_file(row), Kind::labels, settings.labels},
          {bars_file(row), Kind::bars, settings.bars}};
}

void process_rows(const Plan& plan, const Company& company, const Settings& settings, lab::Host& host,
                  const std::function<void(Result)>& take) {
  std::map<size_t, RowCount> counts;
  for (const size_t number : company) counts.try_emplace(number, plan, plan.rows[number], settings, host);
  work_in_company(
      company, [&](size_t number) -> report::Question& { return counts.at(number).ask(); },
      [&](size_t number) { take(result_or_failure(plan, counts.extract(number).mapped())); });
}

}  // namespace homcert::batch
