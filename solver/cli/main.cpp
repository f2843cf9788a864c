// homcert.
#include "common/platform/process.hpp"
#include "solver/cli/commands.hpp"
#include "solver/cli/program.hpp"

int main(int argc, char** argv) {
  const std::vector<std::string> arguments = homcert::start_program(argc, argv);
  return homcert::cli::run_program(arguments, homcert::cli::all_commands(arguments));
}
