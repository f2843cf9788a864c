// homcert-view, which `homcert view` becomes. It is a program of its own so that no other loads the HTTP library.
#include <random>

#include "solver/cli/program.hpp"
#include "solver/cli/view_command.hpp"
#include "solver/lab/view/serve.hpp"

namespace {

class ServingView : public homcert::cli::ViewCommand {
  int run() override { return homcert::view::serve(invocation(std::random_device()())); }
};

}  // namespace

int main(int argc, char** argv) {
  std::vector<std::string> arguments(argv + 1, argv + argc);
  if (arguments != std::vector<std::string>{"--version"}) arguments.insert(arguments.begin(), "view");
  homcert::cli::Commands commands;
  commands.push_back(std::make_unique<ServingView>());
  return homcert::cli::run_program(arguments, commands);
}
