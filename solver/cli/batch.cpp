// `homcert batch`.
#include <algorithm>
#include <cstdio>

#include "common/format/claim_text.hpp"
#include "common/format/printable.hpp"
#include "solver/cli/commands.hpp"
#include "solver/cli/solver_options.hpp"
#include "solver/lab/batch/files.hpp"
#include "solver/lab/batch/plan.hpp"
#include "solver/lab/batch/process.hpp"
#include "solver/lab/batch/summary.hpp"
#include "solver/lab/batch/workers.hpp"
#include "solver/lab/checker_process.hpp"

namespace homcert::cli {
namespace {

using batch::Plan;
using batch::Result;
using batch::Row;

constexpr const char* table_name = "summary.csv";
constexpr const char* index_name = "index.html";

void tell(const std::string& line) { std::fprintf(stderr, "%s\n", printable(line).c_str()); }

// So that the summary does not depend on where the images lie, or on how that place was spelled.
std::string with_relative_paths(std::string message, const Plan& plan, const Row& row) {
  message = printable(message);
  std::vector<std::string> files = row.files;
  files.push_back(row.region.empty() ? row.name : row.region);
  for (const std::string& file : files) {
    if (file.empty()) continue;
    const std::string full = printable(plan.path_of(file));
    const std::string relative = printable(file);
    for (size_t at = 0; (at = message.find(full, at)) != std::string::npos; at += relative.size()) {
      message.replace(at, full.size(), relative);
    }
  }
  return message;
}

std::string outcome_text(const Result& result) {
  if (!result.verified()) return result.verdict + ": " + result.message;
  return "verified, count " + result.count + (result.work == "reused" ? " (reused)" : "");
}

class Batch : public Command {
 public:
  std::string name() const override { return "batch"; }
  std::string summary() const override {
    return "Count, check and report every image of a folder or a manifest, by one recipe";
  }

  std::vector<Option> options() override {
    std::vector<Option> all = {
        {"INPUT", "PATH", "A folder, whose subfolders are groups, or a CSV manifest", &input_, true},
        {"--recipe", "FILE", "The recipe for all images, as --save-recipe writes it", &settings_.recipe_path, true},
        {"-o,--output", "OUTDIR", "Where the results go; a second run there resumes", &folder_.output, true},
        {"--pattern", "A,B[,C]",
         "The markers in the names of files that belong together (by default _red,_green), or none", &folder_.pattern},
        {"--exclude", "GLOB", "Leave out the files and folders of this name; may be repeated", &folder_.excluded},
        {"--no-reports", "", "Write no report for each image", &no_reports_},
        {"--max-memory", "MIB", "Fail an image that needs more memory than this", &max_mebibytes_}};
    for (const Option& option : solving_.options()) all.push_back(option);
    return all;
  }

  int run() override {
    settle();
    const Plan plan = batch::make_plan(input_, settings_.recipe, folder_);
    const batch::FolderLock lock(folder_.output);
    prepare_output();
    for (const std::string& note : plan.notes) tell("homcert: " + note);

    const std::vector<Result> results = process(plan);
    const batch::Summary summary{plan.rows, results, recipe_json(settings_.recipe), settings_.reports};
    AtomicFile index(settings_.output + index_name);
    batch::write_index(summary, index);
    index.commit();
    AtomicFile table(settings_.output + table_name);
    batch::write_table(summary, table);
    table.commit();
    print_totals(summary);
    return summary.verified() == results.size() ? 0 : 1;
  }

 private:
  // All that would fail every row is refused before the output is touched.
  void settle() {
    if (folder_.output.empty()) throw InputError("the name of the output folder is empty");
    if (max_mebibytes_ && (*max_mebibytes_ == 0 || *max_mebibytes_ > uint64_t{1} << 30)) {
      throw InputError("--max-memory must be from 1 to 1073741824");
    }
    const std::string& recipe = settings_.recipe_path;
    if (recipe == "-" || batch::kind_of(recipe) == batch::FileKind::other) {
      throw InputError(recipe + ": the recipe must be a regular file, which the checker can read");
    }
    settings_.recipe = load_recipe(recipe);
    const std::string& region = settings_.recipe.region_path;
    if (!region.empty() && batch::kind_of(region) == batch::FileKind::missing) {
      throw InputError(recipe + ": its region " + region + " is missing");
    }
    settings_.output = folder_.output + (folder_.output.ends_with('/') ? "" : "/");
    settings_.options = solving_.solver_options();
    settings_.reports = !no_reports_;
    for (const char* name : {table_name, index_name}) {
      require_not_an_input(settings_.output + name, {input_, recipe});
    }
    solver::find_checker();
  }

  // An earlier summary goes first: if there is one, it is that of the last run, and whole.
  void prepare_output() const {
    batch::prepare_folder(folder_.output);
    batch::prepare_folder(settings_.output + "certificates");
    if (settings_.reports) batch::prepare_folder(settings_.output + "reports");
    for (const char* name : {table_name, index_name}) batch::remove_file(settings_.output + name);
  }

  std::vector<Result> process(const Plan& plan) const {
    std::vector<Result> results(plan.rows.size());
    size_t finished = 0;
    const auto done = [&](size_t number, Result result) {
      const Row& row = plan.rows[number];
      if (!result.verified()) {
        result.message = with_relative_paths(result.message, plan, row);
        std::remove((settings_.output + report_file(row)).c_str());  // it would show an old count
      }
      tell('[' + std::to_string(++finished) + '/' + std::to_string(results.size()) + "] " + row.name + ": " +
           outcome_text(result));
      results[number] = std::move(result);
    };

    std::vector<size_t> ready;
    for (size_t number = 0; number < plan.rows.size(); ++number) {
      const std::string& problem = plan.rows[number].problem;
      if (problem.empty()) {
        ready.push_back(number);
      } else {
        done(number, batch::failure(problem));
      }
    }
    // Rows run side by side. Only the threads left over work within a row.
    batch::Settings settings = settings_;
    const size_t at_once = std::clamp<size_t>(ready.size(), 1, settings.options.threads);
    settings.options.threads /= at_once;
    const auto work = [&](size_t number) { return process_row(plan, plan.rows[number], settings); };
    batch::Workers{at_once, max_mebibytes_, work, done}.run(ready);
    return results;
  }

  void print_totals(const batch::Summary& summary) const {
    const size_t total = summary.rows.size();
    const size_t verified = summary.verified();
    const size_t reused = std::ranges::count(summary.results, "reused", &Result::work);
    const size_t warned = std::ranges::count_if(
        summary.results, [](const Result& result) { return result.verified() && !result.message.empty(); });
    std::printf("%zu of %s verified (%zu solved, %zu reused), %zu failed.\n", verified,
                counted(total, "image", "images").c_str(), verified - reused, reused, total - verified);
    if (warned > 0) {
      std::printf("%s warnings; see the summary.\n", counted(warned, "image has", "images have").c_str());
    }
    const std::string folder = printable(settings_.output);
    std::printf("Wrote %s%s and %s%s\n", folder.c_str(), table_name, folder.c_str(), index_name);
  }

  std::string input_;
  batch::FolderOptions folder_;
  batch::Settings settings_;
  SolverOptions solving_;
  bool no_reports_ = false;
  std::optional<uint64_t> max_mebibytes_;
};

}  // namespace

std::unique_ptr<Command> batch_command() { return std::make_unique<Batch>(); }

}  // namespace homcert::cli
