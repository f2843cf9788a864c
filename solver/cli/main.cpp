// homcert.
#include "solver/cli/commands.hpp"
#include "solver/cli/program.hpp"

int main(int argc, char** argv) {
  const std::vector<std::string> arguments(argv + 1, argv + argc);
  return homcert::cli::run_program(arguments, homcert::cli::all_commands(arguments));
}
