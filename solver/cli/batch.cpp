// `homcert batch`.
#include <algorithm>
#include <cstdio>

#include "common/format/claim_text.hpp"
#include "common/platform/parse_number.hpp"
#include "solver/cli/commands.hpp"
#include "solver/cli/limit_options.hpp"
#include "solver/cli/recipe_options.hpp"
#include "solver/cli/solver_options.hpp"
#include "solver/cli/terminal.hpp"
#include "solver/lab/batch/findings.hpp"
#include "solver/lab/batch/run.hpp"

namespace homcert::cli {
namespace {

batch::Part part_named(const std::string& text) {
  constexpr uint64_t most_parts = 1'000'000;
  const size_t slash = text.find('/');
  const uint64_t number = parse_number<uint64_t>(text.substr(0, slash)).value_or(0);
  const uint64_t count = slash == std::string::npos ? 0 : parse_number<uint64_t>(text.substr(slash + 1)).value_or(0);
  if (number == 0 || number > count || count > most_parts) {
    throw InputError("--part takes a part and the number of parts, from 1/20 to 20/20, and not " + text);
  }
  return {number, count};
}

// Returns the exit code.
int print_tally(const std::vector<batch::Result>& results) {
  const size_t total = results.size(), verified = std::ranges::count_if(results, &batch::Result::verified);
  const size_t reused = std::ranges::count(results, "reused", &batch::Result::work);
  std::printf("%zu of %s verified (%zu solved, %zu reused), %zu failed.\n", verified,
              counted(total, "image", "images").c_str(), verified - reused, reused, total - verified);
  return verified == total ? 0 : 1;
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
        {"-o,--output", "OUTDIR", "Where the results go; a second run there resumes", &request_.output, true},
        {"--pattern", "A,B[,C]",
         "The markers in the names of files that belong together (_red,_green and Fiji's are known), or none",
         &request_.pattern},
        {"--exclude", "GLOB", "Leave out the files and folders of this name; may be repeated", &request_.excluded},
        {"--reference", "GROUP", "Compare the other groups with this one; by default a control, or the first",
         &request_.reference},
        {"--part", "K/N", "On a cluster: work on only this part of the rows, and write no summary", &part_},
        {"--join", "", "After all parts: write the summary, without checking their rows again", &request_.joins_parts},
        recipe_.option("barcode"),
        overwrite_option(request_.overwrite)};
    add_options(all, recipe_.barcode_options());
    add_options(all, under(Topic::markers, {{"--project-every", "N",
                                             "Make a row of each run of N slices, flattened to its brightest values",
                                             &request_.project_every}}));
    add_options(
        all, under(Topic::place,
                   {{"--own-regions", "", "Count each image in the region that has its name, in place of the recipe's",
                     &request_.own_regions},
                    {"--same-region", "", "Use the recipe's region for all images, even if they have their own",
                     &request_.same_region}}));
    add_options(all,
                under(Topic::results,
                      {{"--objects", "", "Write a table of the counted objects for each image", &request_.objects},
                       {"--labels", "", "Likewise an image of them, numbered as in that table", &request_.labels},
                       {"--no-reports", "", "Write no report for each image", &no_reports_},
                       {"--no-sensitivity", "", "Do not compare the groups at other thresholds too, which takes time",
                        &no_sensitivity_}}));
    add_options(all, under(Topic::barcodes,
                           {{"--bars", "", "With --barcode: write a table of each image's bars", &request_.bars}}));
    for (const std::vector<Option>& more : {recipe_.options(), solving_.options(), limits_.options()})
      add_options(all, more);
    return all;
  }

  std::vector<std::string> usual_flags() const override {
    return {"--pattern", "--reference",        "--channel",       "--project",     "--names",    "--threshold",
            "--within",  "--within-threshold", "--within-margin", "--own-regions", "--protocol", "--recipe"};
  }

  std::string examples() const override {
    return "  homcert batch study.csv --recipe lab.json -o results\n"
           "  homcert batch images --protocol synbot --threshold 70,70 -o results\n";
  }

  int run() override {
    request_.inputs = {input_};
    request_.limits = limits_.limits();
    request_.recipe = recipe_.choice();
    request_.saving = recipe_.saving();
    request_.solving = solving_.solver_options();
    request_.reports = !no_reports_;
    request_.sensitivity = !no_sensitivity_;
    if (part_) return run_part(part_named(*part_));
    const lab::BatchResult result = in_terminal([&](lab::Host& host) { return lab::run_batch(request_, host); });
    const int exit_code = print_tally(result.summary.results);
    for (const std::string& line : closing_lines(result)) print_line(line);
    if (result.summary.verified() > 0) recipe_.advise_on_saved(result.recipe, median_thresholds(result.summary));
    return exit_code;
  }

 private:
  int run_part(batch::Part part) const {
    if (request_.joins_parts) throw InputError("give --part to each part, and --join only to the run after them");
    return print_tally(in_terminal([&](lab::Host& host) { return lab::run_batch_part(request_, part, host); }));
  }

  lab::BatchRequest request_;
  std::string input_;
  std::optional<std::string> part_;
  RecipeOptions recipe_;
  SolverOptions solving_;
  LimitOptions limits_;
  bool no_reports_ = false, no_sensitivity_ = false;
};

}  // namespace

std::unique_ptr<Command> batch_command() { return std::make_unique<Batch>(); }

}  // namespace homcert::cli
