// One row, from its files to a verdict and a report.
#pragma once

#include <string>

#include "common/recipe/recipe.hpp"
#include "solver/homology/options.hpp"
#include "solver/lab/batch/row.hpp"

namespace homcert::batch {

struct Settings {
  std::string output;  // the folder, with its final slash
  Recipe recipe;
  solver::Options options;  // with the threads of one row
  bool reports = true;
  bool objects = false;
  bool labels = false;
  bool bars = false;
};

// Writes each recipe_file(), which process_row gives to the checker.
void pin_recipes(const Plan& plan, const Settings& settings);

// The row's report, tables and labels, which would show an old count.
void remove_row_outputs(const Row& row, const Settings& settings);

// What is wrong with the row is in the result, and is not thrown.
Result process_row(const Plan& plan, const Row& row, const Settings& settings);

}  // namespace homcert::batch
