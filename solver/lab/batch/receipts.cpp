#include "solver/lab/batch/receipts.hpp"

#include <numeric>
#include <sstream>

#include "common/format/file.hpp"
#include "common/io/atomic_file.hpp"
#include "common/io/places.hpp"
#include "common/io/sha256.hpp"
#include "common/platform/files.hpp"
#include "common/recipe/inputs.hpp"
#include "solver/lab/batch/result.hpp"
#include "solver/lab/pages/edition.hpp"

namespace homcert::batch {
namespace {

std::string receipt_path(const Row& row, const Settings& settings) {
  return settings.work + receipts_folder + '/' + row.stem + ".txt";
}

// The region comes last.
lab::Lines source_paths(const Plan& plan, const Row& row, const Settings& settings) {
  lab::Lines paths;
  for (const std::string& file : row.files) paths.push_back(plan.path_of(file));
  const std::string region = row.region.empty() ? settings.recipe.region_path : plan.path_of(row.region);
  if (!region.empty()) paths.push_back(region);
  return paths;
}

// Of a result, and of all that it was made from or into. `subject` starts as the hashes of the sources.
std::string stamp_of(lab::Lines subject, const Plan& plan, const Row& row, const Settings& settings,
                     const lab::Lines& result) {
  subject.insert(subject.end(), {HOMCERT_VERSION, pages::todays_edition().name(),
                                 recipe_json(recipe_for(settings.recipe, row)), settings.sensitivity ? "1" : "0"});
  // A report's commands lead to its sources.
  const std::string reports = resolved_path(settings.output + folder_of(report_file(row)));
  for (const std::string& path : source_paths(plan, row, settings)) subject.push_back(way_to(reports, path));
  for (const RowFile& file : row_files(row, settings)) {
    if (!file.is_wanted) continue;
    const std::string path = (has_entry(settings.work + file.name) ? settings.work : settings.output) + file.name;
    subject.push_back(file.name + (is_plain_file(path) ? sha256(read_file(path)) : ""));
  }
  subject.insert(subject.end(), result.begin(), result.end());

  std::string text;
  for (const std::string& each : subject) text.append(each).append(1, '\0');
  return sha256(text);
}

// The lines of its result, or none if it does not hold.
lab::Lines read_receipt(const Plan& plan, const Row& row, const Settings& settings) try {
  if (!is_plain_file(receipt_path(row, settings))) return {};
  std::istringstream text(read_file(receipt_path(row, settings)));
  std::string stamp;
  std::getline(text, stamp);
  lab::Lines result, hashes;
  for (std::string line; std::getline(text, line);) result.push_back(line);
  for (const std::string& path : source_paths(plan, row, settings)) {
    if (kind_of(path) == FileKind::other) return {};  // a pipe would be waited on for ever
    hashes.push_back(read_input(path, 1).sha256.get());
  }
  return stamp == stamp_of(hashes, plan, row, settings, result) ? result : lab::Lines();
} catch (const InputError&) {
  return {};  // the row's own work will name the cause
}

}  // namespace

void write_receipt(const Plan& plan, const Row& row, const Settings& settings, const Result& result) {
  // These are the checker's, and not those of whatever is there by now.
  lab::Lines hashes;
  for (const Original& file : result.originals) hashes.push_back(file.sha256);
  if (!result.region_sha256.empty()) hashes.push_back(result.region_sha256);

  lab::Lines lines = result_lines(result);
  for (std::string& line : lines) line = printable(line);
  std::string text = stamp_of(hashes, plan, row, settings, lines) + '\n';
  for (const std::string& line : lines) text += line + '\n';
  write_file_atomically(receipt_path(row, settings), text);
}

std::map<size_t, Result> receipted_results(const Plan& plan, const std::vector<Company>& companies,
                                           const Settings& settings, lab::Host& host, lab::WorkerLimits workers) {
  std::vector<size_t> places(companies.size());
  std::iota(places.begin(), places.end(), 0);
  const auto work = [&](size_t place, const lab::Reply& reply) {
    const OpenFiles open;
    for (const size_t number : companies[place]) {
      lab::Lines lines = read_receipt(plan, plan.rows[number], settings);
      if (lines.empty()) continue;
      lines.push_back(std::to_string(number));
      reply(lines);
    }
  };
  std::map<size_t, Result> results;
  const auto take = [&](size_t /*place*/, const lab::Answer& answer) {
    if (answer.failure.empty()) results[std::stoull(answer.lines.back())] = result_from(answer);
  };
  host.run_rows({places, work, take}, workers);
  return results;
}

}  // namespace homcert::batch
