// The checker's limits, for each command that runs it.
#pragma once

#include "solver/cli/command.hpp"
#include "solver/lab/checker_limits.hpp"

namespace homcert::cli {

class LimitOptions {
 public:
  // --max-work, --max-memory and --timeout. They point into this object.
  std::vector<Option> options();
  // For a command that only reads a certificate.
  Option reading_option();

  // Throws InputError.
  solver::CheckerLimits limits() const;

 private:
  std::optional<uint64_t> work_;
  std::optional<std::string> memory_, timeout_;
};

}  // namespace homcert::cli
