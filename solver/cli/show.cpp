// `homcert show`: what a certificate claims and holds. It verifies nothing, and says so.
#include <cstdio>
#include <nlohmann/json.hpp>

#include "common/format/claim_text.hpp"
#include "common/format/file.hpp"
#include "common/format/json.hpp"
#include "common/format/printable.hpp"
#include "common/format/reader.hpp"
#include "solver/cli/commands.hpp"
#include "solver/cli/limit_options.hpp"
#include "solver/cli/show_exports.hpp"
#include "solver/homology/algebra/morse.hpp"
#include "solver/lab/claim_json.hpp"
#include "solver/lab/host/host.hpp"
#include "solver/lab/host/programs.hpp"
#include "solver/lab/shell_words.hpp"

namespace homcert::cli {
namespace {

void require_bars_fit(const Head& head, const Filtration& filtration, const Claim& claim) {
  const Subject& subject = head.subject;
  size_t degrees = subject.is_image() ? subject.mask.dimension() + 1 : subject.matrices.cells.size();
  for (size_t j = 0; j < subject.facets.width(); ++j) degrees = std::max(degrees, subject.facets.rows(j).size());
  if (head.max_degree && *head.max_degree < degrees) degrees = *head.max_degree + 1;
  if (claim.bars.size() != std::max<size_t>(degrees, 1) || (claim.count && !(subject.is_image() && head.prominence))) {
    malformed("the claim does not have the shape of the complex");
  }
  for (const std::vector<Bar>& bars : claim.bars) {
    for (const Bar bar : bars) {
      if (bar.birth >= bar.death || bar.death > filtration.never())
        malformed("a bar does not run from one level to a later one");
    }
  }
}

// The reader judges form alone, and the words for a claim rely on this much.
void require_claim_fits(const Head& head, const Claim& claim) {
  if (head.subject.filtration) return require_bars_fit(head, *head.subject.filtration, claim);
  const bool fits_mask = head.subject.is_image() && claim.betti.size() == head.subject.mask.dimension() + 1;
  if (claim.betti.size() != claim.torsion.size() || (claim.count && !fits_mask)) {
    malformed("the claim does not have the shape of the complex");
  }
}

Json complex_json(const Subject& subject) {
  Json node = {{"kind", complex_kinds.at(static_cast<size_t>(subject.kind))}};
  if (subject.is_image()) {
    node["shape"] = subject.mask.shape;
    node["connectivity"] = connectivities.at(static_cast<size_t>(subject.connectivity));
  } else if (subject.kind == ComplexKind::simplicial) {
    node["facets"] = subject.facets.width();
  } else {
    node["cells"] = subject.matrices.cells;
  }
  if (const std::optional<Filtration>& filtration = subject.filtration) {
    node["filtration"] = {{"order", orders.at(static_cast<size_t>(filtration->order))},
                          {"levels", filtration->levels.size()}};
  }
  return node;
}

std::string complex_words(const Subject& subject) {
  const std::string kind(complex_kinds.at(static_cast<size_t>(subject.kind)));
  if (subject.kind == ComplexKind::matrices) {
    return kind + ", on cells " + listed(subject.matrices.cells);
  }
  if (!subject.is_image()) return kind + ", " + counted(subject.facets.width(), "facet", "facets");
  const Mask& mask = subject.mask;
  std::string size = std::to_string(mask.width()) + " x " + std::to_string(mask.height());
  size += mask.dimension() == 2 ? " pixels" : " x " + std::to_string(mask.depth()) + " voxels";
  return kind + ", " + size + ", connectivity " +
         std::string(connectivities.at(static_cast<size_t>(subject.connectivity)));
}

std::string level_range_words(const std::vector<Level>& levels) {
  if (levels.empty()) return "none";
  return std::to_string(levels.size()) + ", from " + level_text(levels.front()) + " to " + level_text(levels.back());
}

Json step_json(const Step& step) {
  Json node = {{"kind", step_kinds.at(static_cast<size_t>(step.kind))}};
  if (!step.result.cells.empty()) node["cells"] = step.result.cells;
  if (step.kind == StepKind::explicit_maps) node["entries"] = solver::entries_of(step);
  if (step.sweep) node["sweep"] = true;
  if (!step.mirror.empty()) node["mirror"] = step.mirror;
  if (step.field) {
    uint64_t pairs = 0;
    for (const std::vector<Pair>& degree : *step.field) pairs += degree.size();
    node["pairs"] = pairs;
  }
  return node;
}

std::string step_words(const Json& step) {
  std::string text = step.at("kind");
  if (step.contains("sweep")) text += ", the sweep";
  if (step.contains("pairs")) text += ", " + counted(step.at("pairs"), "pair", "pairs");
  if (step.contains("mirror")) text += ", mirrored in degrees " + listed(step.at("mirror"));
  if (step.contains("entries")) text += ", " + counted(step.at("entries"), "entry", "entries");
  if (step.contains("cells")) text += ", leaving cells " + listed(step.at("cells"));
  return text;
}

// A list of labels can run to megabytes.
std::string derived_words(Json derived) {
  if (derived.contains("labels")) derived["labels"] = derived.at("labels").size();
  return json_text(derived);
}

class Show : public Command {
 public:
  std::string name() const override { return "show"; }
  std::string summary() const override {
    return "Print what a certificate claims and holds, and export its maps and generators";
  }

  std::vector<Option> options() override {
    return {{"CERT", "FILE", "The certificate", &input_, true},
            {"--generators", "", "Print a cycle for each generator of the homology, or for each bar", &generators_},
            {"--degree", "K", "Print only the generators of this degree", &degree_},
            {"--export", "FOLDER", "Write d, the reduced d, f, g, h and the cycles (Matrix Market)", &folder_},
            {"--step", "N", "Export this step alone, counted from 0, not all composed", &step_},
            {"--json", "", "Print one JSON object", &json_},
            overwrite_option(overwrite_),
            limits_.reading_option()};
  }

  int run() override {
    if (step_ && !folder_) throw InputError("--step needs --export FOLDER");
    generators_ = generators_ || degree_;
    try {
      read();
      if (generators_ || folder_) unfold();
      json_ ? print_json() : print_text();
    } catch (const Rejection& rejection) {
      throw InputError(input_ + ": " + rejection.what());
    }
    return 0;
  }

 private:
  void read() {
    const std::string bytes = read_file(input_);
    size_ = bytes.size();
    Budget budget = Budget::for_file(size_, limits_.limits().work);
    Reader reader(bytes, budget);
    while (std::optional<Step> step = reader.next_step()) {
      steps_.push_back(step_json(*step));
      if (generators_ || folder_) certificate_.steps.push_back(std::move(*step));
    }
    certificate_.head = std::move(reader.head());
    certificate_.claim = reader.claim();
    require_claim_fits(certificate_.head, certificate_.claim);
  }

  template <class Maps>
  Maps unfolded(std::vector<Step> steps) const try {
    return Maps(Certificate{certificate_.head, std::move(steps), {}});
  } catch (const InputError& error) {
    throw InputError(input_ + ": " + error.what());
  }

  void unfold() {
    if (step_ && *step_ >= steps_.size()) {
      throw InputError("--step " + std::to_string(*step_) + ": " + input_ + " has " +
                       counted(steps_.size(), "step", "steps") + ", counted from 0");
    }
    if (generators_) {
      // An export needs the steps too.
      basis_.emplace(
          unfolded<solver::HomologyBasis>(folder_ ? certificate_.steps : std::exchange(certificate_.steps, {})));
      if (degree_ && *degree_ >= basis_->degrees()) {
        throw InputError("--degree " + std::to_string(*degree_) + ": the degrees of " + input_ + " run from 0 to " +
                         std::to_string(basis_->degrees() - 1));
      }
      names_.emplace(certificate_.head);
    }
    if (folder_) {
      const auto sequence = unfolded<solver::ReductionSequence>(std::move(certificate_.steps));
      exported_ = export_matrices(sequence, step_, *folder_, input_, overwrite_);
    }
  }

  void print_text() const {
    const Head& head = certificate_.head;
    print_line("Nothing shown here is verified. For a verdict, run: " +
               solver::shell_command(lab::name_in_commands(lab::checker_program), solver::check_arguments(input_, {})));
    print_line("Certificate: " + input_ + ", " + counted(size_, "byte", "bytes"));
    print_line("Ring: " + ring_name(head.modulus));
    print_line("Complex: " + complex_words(head.subject));
    if (head.subject.filtration) print_line("Levels: " + level_range_words(head.subject.filtration->levels));
    for (const Source& source : head.sources) {
      print_line("Source (" + source.role + "): SHA-256 " + source.sha256 + ", " + source.name);
    }
    if (!head.recipe.empty()) print_line("Recipe: " + head.recipe);
    if (!head.derived.empty()) print_line("Derived: " + derived_words(parse_json(head.derived)));
    for (size_t i = 0; i < steps_.size(); ++i) {
      print_line("Step " + std::to_string(i) + ": " + step_words(steps_[i]));
    }
    print_line("Unverified claim:");
    for (const std::string& line : describe(head, certificate_.claim)) print_line("  " + line);
    if (folder_) print_line("Wrote " + counted(exported_.size(), "file", "files") + " to " + *folder_);
    if (!basis_ || !names_) return;
    print_line("Unverified generators; " + names_->legend() + ':');
    print_generators(*basis_, *names_, degree_, false);
  }

  void print_json() const {
    const Head& head = certificate_.head;
    Json node = {{"verdict", "unverified"},
                 {"certificate", input_},
                 {"bytes", size_},
                 {"ring", ring_name(head.modulus)},
                 {"complex", complex_json(head.subject)},
                 {"sources", Json::array()},
                 {"steps", steps_},
                 {"claim", lab::claim_json(certificate_.claim)}};
    for (const Source& source : head.sources) {
      node["sources"].push_back({{"name", source.name}, {"sha256", source.sha256}, {"role", source.role}});
    }
    if (!head.recipe.empty()) node["recipe"] = parse_json(head.recipe);
    if (!head.derived.empty()) node["derived"] = parse_json(head.derived);
    if (folder_) node["exported"] = exported_;
    std::string text = json_text(node);
    text.pop_back();  // the closing brace waits for the generators
    std::fputs(text.c_str(), stdout);
    if (basis_ && names_) {
      std::fputs(",\"generators\":", stdout);
      print_generators(*basis_, *names_, degree_, true);
    }
    std::puts("}");
  }

  std::string input_;
  std::optional<std::string> folder_;
  std::optional<uint64_t> degree_, step_;
  bool generators_ = false;
  bool json_ = false;
  bool overwrite_ = false;
  LimitOptions limits_;

  uint64_t size_ = 0;
  Certificate certificate_;
  std::vector<Json> steps_;
  std::optional<solver::HomologyBasis> basis_;
  std::optional<solver::CellNames> names_;
  std::vector<std::string> exported_;
};

}  // namespace

std::unique_ptr<Command> show_command() { return std::make_unique<Show>(); }

}  // namespace homcert::cli
