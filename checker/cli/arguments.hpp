#pragma once

#include <optional>
#include <string>
#include <vector>

#include "checker/verify.hpp"

namespace homcert::checker {

struct Arguments {
  std::vector<std::string> certificates;
  Options options;
  std::optional<double> max_mebibytes;
  std::optional<double> max_seconds;
  std::string help;  // set only when --help or --version is the whole command line
};

// Throws InputError on wrong usage.
Arguments parse_arguments(int argc, char** argv);

}  // namespace homcert::checker
