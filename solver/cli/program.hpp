#pragma once

#include <memory>
#include <string>
#include <vector>

#include "solver/cli/command.hpp"

namespace homcert::cli {

using Commands = std::vector<std::unique_ptr<Command>>;

// Runs the command that the arguments name. Returns 0 on success, 1 when a certificate was rejected, and 2 on bad
// input or usage.
int run_program(const std::vector<std::string>& arguments, const Commands& commands);

}  // namespace homcert::cli
