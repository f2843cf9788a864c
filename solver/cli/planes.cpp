// `homcert planes`.
#include "solver/lab/planes.hpp"

#include "common/format/file.hpp"
#include "common/format/printable.hpp"
#include "common/format/reader.hpp"
#include "common/io/words.hpp"
#include "common/recipe/recipe.hpp"
#include "solver/cli/commands.hpp"
#include "solver/cli/limit_options.hpp"
#include "solver/lab/host/programs.hpp"
#include "solver/lab/outputs/guard.hpp"
#include "solver/lab/shell_words.hpp"

namespace homcert::cli {
namespace {

bool finds_a_threshold(const Recipe& recipe) {
  const auto is_found = [](const Threshold& threshold) { return threshold.method != Threshold::Method::value; };
  const auto gate_finds = [&](const Gate& gate) {
    return gate.is_given() && is_found(gate.threshold.value_or(Threshold{}));
  };
  return recipe.thresholds.empty() || std::ranges::any_of(recipe.thresholds, is_found) || gate_finds(recipe.within) ||
         gate_finds(recipe.outside);
}

class Planes : public Command {
 public:
  std::string name() const override { return "planes"; }
  std::string summary() const override {
    return "Export the filtered markers of a certificate, from which homcert-proved-check can start";
  }

  std::vector<Option> options() override {
    return {{"CERT", "FILE", "The certificate", &certificate_, true},
            {"--source", "FILE", "An original file; once for each", &sources_, true},
            {"--region", "FILE", "The original file of the region", &region_},
            {"-o,--output", "FOLDER", "Where to write the planes, as .npy files", &folder_, true},
            overwrite_option(overwrite_),
            limits_.reading_option()};
  }

  int run() override {
    if (region_) sources_.push_back(*region_);
    const std::string bytes = read_file(certificate_);
    Budget budget = Budget::for_file(bytes.size(), limits_.limits().work);
    try {
      export_planes(Reader(bytes, budget).head());
    } catch (const Rejection& rejection) {
      throw InputError(certificate_ + ": " + rejection.what());
    }
    return 0;
  }

 private:
  void export_planes(const Head& head) const {
    const std::vector<lab::Plane> planes = lab::replayed_planes(head, sources_);
    std::vector<std::string> inputs = sources_, arguments{certificate_};
    inputs.push_back(certificate_);
    outputs::Files files(inputs, overwrite_);
    for (const lab::Plane& plane : planes) {
      const std::string path = outputs::place_in(folder_, plane.name);
      files.add(path, outputs::Kind::plane).write(plane.npy);
      arguments.insert(arguments.end(), {plane.flag, path});
    }
    files.commit();
    if (finds_a_threshold(parse_recipe(head.recipe))) arguments.emplace_back("--derived-thresholds");
    print_line("Wrote " + counted(planes.size(), "file", "files") + " to " + folder_ +
               ". Nothing is verified yet; run:");
    print_line("  " + solver::shell_command(lab::name_in_commands(lab::proved_checker_program), arguments));
  }

  std::string certificate_, folder_;
  std::vector<std::string> sources_;
  std::optional<std::string> region_;
  bool overwrite_ = false;
  LimitOptions limits_;
};

}  // namespace

std::unique_ptr<Command> planes_command() { return std::make_unique<Planes>(); }

}  // namespace homcert::cli
