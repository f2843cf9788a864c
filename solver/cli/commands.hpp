#pragma once

#include <memory>
#include <vector>

#include "solver/cli/command.hpp"

namespace homcert::cli {

std::unique_ptr<Command> solve_command();
std::unique_ptr<Command> synapses_command();
std::unique_ptr<Command> barcode_command();
std::unique_ptr<Command> report_command();
std::unique_ptr<Command> view_command(std::vector<std::string> arguments);
std::unique_ptr<Command> batch_command();
std::unique_ptr<Command> tune_command();
std::unique_ptr<Command> audit_command();
std::unique_ptr<Command> info_command();
std::unique_ptr<Command> convert_command();
std::unique_ptr<Command> show_command();
std::unique_ptr<Command> planes_command();
std::unique_ptr<Command> perturb_command();
std::unique_ptr<Command> worker_command();

// In the order of the help. `view` hands the program's arguments on to another.
inline std::vector<std::unique_ptr<Command>> all_commands(const std::vector<std::string>& arguments) {
  std::vector<std::unique_ptr<Command>> commands;
  commands.push_back(view_command(arguments));
  commands.push_back(synapses_command());
  commands.push_back(tune_command());
  commands.push_back(batch_command());
  commands.push_back(solve_command());
  commands.push_back(barcode_command());
  commands.push_back(report_command());
  commands.push_back(audit_command());
  commands.push_back(info_command());
  commands.push_back(convert_command());
  commands.push_back(show_command());
  commands.push_back(planes_command());
  commands.push_back(perturb_command());
  commands.push_back(worker_command());
  return commands;
}

}  // namespace homcert::cli
