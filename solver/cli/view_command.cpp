// `homcert view`.
#include "solver/cli/view_command.hpp"

#include <algorithm>
#include <array>

#include "solver/cli/commands.hpp"
#include "solver/lab/host/programs.hpp"

namespace homcert::cli {
namespace {

std::string find_view_program() try { return lab::find_program("homcert-view"); } catch (const InputError& error) {
  throw InputError(std::string(error.what()) +
                   "; homcert was built without its view, which needs libmicrohttpd and -DHOMCERT_VIEW=ON");
}

class ViewLauncher : public ViewCommand {
 public:
  explicit ViewLauncher(std::vector<std::string> arguments) : words_(std::move(arguments)) {}

  // The first word is "view".
  int run() override { return lab::become_program(find_view_program(), {words_.begin() + 1, words_.end()}); }

 private:
  std::vector<std::string> words_;
};

}  // namespace

std::vector<Option> ViewCommand::options() {
  std::vector<Option> all = {
      {"INPUT", "PATH", "An image for each marker, one image with channels, a folder, or a CSV manifest",
       &given_.inputs, true},
      {"-o,--output", "OUTDIR", "The only folder that is written to; by default " + given_.output, &given_.output},
      overwrite_option(given_.overwrite),
      {"--port", "N", "Listen on this port of 127.0.0.1; by default on a free one", &port_},
      {"--no-browser", "", "Only print the address", &given_.no_browser},
      {"--blind", "", "Start with the images shuffled, and their names and groups hidden", &given_.blind},
      {"--points", "FILE", "Start with these marks on a single image, as homcert tune reads them", &given_.points},
      {"--slices", "", "Take a lone folder as the slices of one volume, and not as a batch", &given_.slices},
      {"--pattern", "A,B[,C]", "The markers in the names of files that belong together, as in a batch",
       &given_.pattern},
      {"--exclude", "GLOB", "Leave out the files and folders of this name; may be repeated", &given_.excluded},
      {"--own-regions", "", "Count each image in the region that has its name", &given_.own_regions},
      {"--same-region", "", "Use the recipe's region for all images, even if they have their own", &given_.same_region},
      {"--reference", "GROUP", "In the batch, compare the other groups with this one", &given_.reference}};
  constexpr std::array<std::string_view, 4> unused{"--save-recipe", "--fix-thresholds", "--triangulate", "--transpose"};
  for (Option& option : recipe_.options()) {
    if (std::ranges::count(unused, option.names) == 0) all.push_back(std::move(option));
  }
  for (Option& option : solving_.options()) {
    if (option.names == "--threads") all.push_back(std::move(option));
  }
  add_options(all, limits_.options());
  return all;
}

view::Invocation ViewCommand::invocation(uint64_t seed) const {
  if (port_ > UINT16_MAX) throw InputError("--port must be from 1 to 65535, or 0 for a free one");
  view::Invocation invocation = given_;
  invocation.seed = seed;
  invocation.port = static_cast<uint16_t>(port_.value_or(0));
  invocation.recipe = recipe_.choice().settled();
  invocation.recipe_file = recipe_.choice().file.value_or("");
  invocation.limits = limits_.limits();
  invocation.threads = static_cast<unsigned>(solving_.solver_options().threads);
  return invocation;
}

std::unique_ptr<Command> view_command(std::vector<std::string> arguments) {
  return std::make_unique<ViewLauncher>(std::move(arguments));
}

}  // namespace homcert::cli
