#pragma once

#include <cstdio>
#include <string>
#include <vector>

#include "solver/lab/checker_process.hpp"

namespace homcert::cli {

// Prints the command that checks a new certificate. With `run`, also runs it and returns its exit code.
inline int offer_check(const std::vector<std::string>& arguments, bool run) {
  const std::string command = solver::shell_command(solver::checker_name(), arguments);
  std::printf("%s\n  %s\n", run ? "Checking it with:" : "Check it with:", command.c_str());
  if (!run) return 0;
  std::fflush(stdout);
  const solver::CheckerRun checked = solver::run_checker(arguments);
  std::fputs(checked.output.c_str(), stdout);
  return checked.exit_code;
}

}  // namespace homcert::cli
