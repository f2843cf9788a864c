// One row, from its files to a verdict and a report.
#pragma once

#include <string>

#include "common/recipe/recipe.hpp"
#include "solver/homology/reduce.hpp"
#include "solver/lab/batch/row.hpp"

namespace homcert::batch {

struct Settings {
  std::string output;  // the folder, with its final slash
  std::string recipe_path;
  Recipe recipe;
  solver::Options options;  // with the threads of one row
  bool reports = true;
};

// What is wrong with the row is in the result, and is not thrown.
Result process_row(const Plan& plan, const Row& row, const Settings& settings);

}  // namespace homcert::batch
