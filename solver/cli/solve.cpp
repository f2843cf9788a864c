// `homcert solve`, `homcert synapses` and `homcert barcode`.
#include <cstdio>

#include "common/format/claim_text.hpp"
#include "common/recipe/densities.hpp"
#include "solver/cli/commands.hpp"
#include "solver/cli/count_command.hpp"
#include "solver/cli/limit_options.hpp"
#include "solver/cli/offer_check.hpp"
#include "solver/cli/recipe_options.hpp"
#include "solver/cli/solver_options.hpp"

namespace homcert::cli {
namespace {

// For any other verdict, the checker's own words follow.
bool print_if_verified(const lab::CountResult& result) {
  lab::Lines arguments = result.check_arguments;
  arguments.emplace_back("--json");
  const lab::CheckerRun checked = run_check_command(arguments);
  if (checked.exit_code != 0 || !checked.output.ends_with("}\n")) return false;
  const Json verdict = parse_json(checked.output);
  if (verdict.value("verdict", "") != "verified" || !verdict.contains("count") || !verdict.contains("derived"))
    return false;
  const lab::Outcome& outcome = result.claim.value();
  if (verdict["count"] != outcome.claim.count.value_or(0)) return false;
  print_line("VERIFIED " + result.name + ", by homcert-check " + verdict.value("checker", ""));
  print_synapses(outcome.head, outcome.claim, json_text(verdict["derived"]), true);
  return true;
}

void print_claim(const lab::Outcome& outcome, const std::string& certificate, bool of_synapses) {
  print_line("Unverified claim, written to " + certificate + ':');
  if (of_synapses) return print_synapses(outcome.head, outcome.claim, outcome.figures, false);
  for (const std::string& line : describe(outcome.head, outcome.claim)) print_line("  " + line);
  if (!outcome.claim.count || outcome.figures.empty()) return;
  for (const std::string& line : figure_lines(outcome.figures, *outcome.claim.count)) print_line("  " + line);
}

enum class Task { solve, synapses, barcode };

struct TaskWords {
  const char *name, *summary, *input;
};
constexpr std::array<TaskWords, 3> task_words{{
    {"solve", "Find the homology of an image, a volume, facets or boundary matrices",
     "An image, a folder of slices, facets, matrices d1 d2 ..., or a certificate"},
    {"synapses", "Count the places where two or three markers all pass their thresholds",
     "An image for each marker, or one image and --channel A,B"},
    {"barcode", "Find the objects and holes at every threshold at once, or count peaks",
     "An image for each marker, simplices with a level each, or matrices d1 d2 ... and then their levels"},
}};

class Solve : public CountCommand {
 public:
  explicit Solve(Task task) : task_(task) {}

  std::string name() const override { return words().name; }
  std::string summary() const override { return words().summary; }

  std::vector<Option> options() override {
    std::vector<Option> all = {{"INPUT", "FILE", words().input, &request_.inputs, true},
                               {"-o,--output", "CERT", "The certificate to write: .hcert, or .json for the plain form",
                                &request_.certificate, true},
                               overwrite_option(request_.overwrite),
                               {"--check", "", "Run homcert-check on it, and exit as that does", &check_},
                               {"--json", "", "Print the result as one JSON object", &json_}};
    if (task_ == Task::barcode) {
      add_options(all, recipe_.barcode_options());
      all.push_back(bars_option());
      all.push_back({"--levels", "FILE", "The levels of the matrices' cells; the same as a last INPUT", &levels_});
    } else {
      add_options(
          all,
          under(Topic::barcodes,
                {{"--curve", "",
                  "Beside this count, plot the count at every threshold in the --report; proved in NAME.barcode.hcert",
                  &request_.curve}}));
    }
    for (const std::vector<Option>& more : {export_options("--report"),
                                            recipe_.options(),
                                            {solving_.ring_option()},
                                            solving_.options(),
                                            limits_.options()}) {
      add_options(all, more);
    }
    return all;
  }

  std::vector<std::string> usual_flags() const override {
    if (task_ != Task::synapses) return {};
    return {"--check",         "--channel",
            "--project",       "--names",
            "--threshold",     "--punctum-min-size",
            "--within",        "--within-threshold",
            "--within-margin", "--region",
            "--protocol",      "--recipe",
            "--save-recipe",   "--report"};
  }

  std::string examples() const override {
    if (task_ != Task::synapses) return "";
    return "  homcert synapses red.tif green.tif --protocol synbot --threshold 70,70 -o cell.hcert --report cell.html\n"
           "  homcert synapses cell.czi --channel 1,2 --threshold 90,90 --within 3 --within-margin 3 -o cell.hcert "
           "--check\n"
           "  homcert synapses next.czi --recipe lab.json -o next.hcert --report next.html\n";
  }

  int run() override {
    if (levels_) request_.inputs.push_back(*levels_);
    request_.recipe = recipe_.choice();
    if (task_ == Task::barcode) request_.recipe.keys.emplace_back("barcode", "true");
    request_.saving = recipe_.saving();
    request_.colocalize = task_ == Task::synapses;
    request_.ring = solving_.ring();
    request_.solving = solving_.solver_options();
    request_.limits = limits_.limits();
    const lab::CountResult result = answer_request();
    recipe_.advise_on_saved(result.recipe, result.thresholds());
    return json_ ? print_json(result) : print_text(result);
  }

 private:
  const TaskWords& words() const { return task_words.at(static_cast<size_t>(task_)); }

  // --check runs the command that is printed, on the file. So a check that gives up leaves the certificate.
  int print_text(const lab::CountResult& result) const {
    const lab::Outcome& claim = result.claim.value();
    for (const std::string& note : claim.notes) print_line(note);
    if (result.verdict) {
      print_verdict(*result.verdict);
    } else if (!(check_ && request_.colocalize && print_if_verified(result))) {
      print_claim(claim, result.name, request_.colocalize);
      return offer_check(result.check_arguments, check_);
    }
    std::printf("Check it again with:\n  %s\n", check_command(result.check_arguments).c_str());
    return 0;
  }

  int print_json(const lab::CountResult& result) const {
    Json node = result_json(result);
    node["check_command"] = check_command(result.check_arguments);
    int exit_code = 0;
    if (check_ && !result.verdict) {
      // The checker's verdict replaces the claim, so that no result stands beside a rejection.
      lab::Lines arguments = result.check_arguments;
      arguments.emplace_back("--json");
      const lab::CheckerRun checked = run_check_command(arguments);
      if (checked.output.empty()) throw InputError("homcert-check ended without a verdict");
      Json verdict = parse_json(checked.output);
      for (const char* key : {"notes", "warnings", "warning_codes", "check_command"}) verdict[key] = node[key];
      node = std::move(verdict);
      exit_code = checked.exit_code;
    }
    std::puts(json_text(node).c_str());
    return exit_code;
  }

  Task task_;
  LimitOptions limits_;
  RecipeOptions recipe_;
  SolverOptions solving_;
  std::optional<std::string> levels_;
  bool check_ = false;
};

}  // namespace

std::unique_ptr<Command> solve_command() { return std::make_unique<Solve>(Task::solve); }
std::unique_ptr<Command> synapses_command() { return std::make_unique<Solve>(Task::synapses); }
std::unique_ptr<Command> barcode_command() { return std::make_unique<Solve>(Task::barcode); }

}  // namespace homcert::cli
