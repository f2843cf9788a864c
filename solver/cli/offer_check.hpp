// The command that checks a new certificate's file.
#pragma once

#include <cstdio>

#include "solver/lab/host/programs.hpp"
#include "solver/lab/host/system_host.hpp"
#include "solver/lab/shell_words.hpp"

namespace homcert::cli {

inline std::string check_command(const lab::Lines& arguments) {
  return solver::shell_command(lab::name_in_commands(lab::checker_program), arguments);
}

inline lab::CheckerRun run_check_command(const lab::Lines& arguments) {
  return lab::SystemHost().run_checker(lab::checker_program, arguments, "");
}

// Prints it. With `run`, also runs it and returns its exit code.
inline int offer_check(const lab::Lines& arguments, bool run) {
  std::printf("%s\n  %s\n", run ? "Checking it with:" : "Check it with:", check_command(arguments).c_str());
  if (!run) return 0;
  std::fflush(stdout);
  const lab::CheckerRun checked = run_check_command(arguments);
  std::fputs(checked.output.c_str(), stdout);
  return checked.exit_code;
}

}  // namespace homcert::cli
