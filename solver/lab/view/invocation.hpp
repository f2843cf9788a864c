// What the command line asks of the view.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/recipe/recipe.hpp"
#include "solver/lab/checker_limits.hpp"

namespace homcert::view {

struct Invocation {
  std::vector<std::string> inputs;
  std::string output = "homcert-results";
  Recipe recipe;            // the settings to start from
  std::string recipe_file;  // where they come from, if from a file
  std::optional<std::string> points;
  solver::CheckerLimits limits;
  bool overwrite = false;
  bool slices = false;
  bool blind = false;
  uint64_t seed = 0;  // of the blind order and the images' ids, so that a session can be brought back

  // As for a batch.
  std::optional<std::string> pattern;
  std::vector<std::string> excluded;
  bool own_regions = false, same_region = false;
  std::string reference;

  uint16_t port = 0;  // 0 is any that is free
  bool no_browser = false;
  unsigned threads = 1;
};

}  // namespace homcert::view
