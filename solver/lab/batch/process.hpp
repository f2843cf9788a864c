// One row, from its files to a verdict and a report.
#pragma once

#include <string>

#include "common/recipe/recipe.hpp"
#include "solver/homology/options.hpp"
#include "solver/lab/batch/company.hpp"
#include "solver/lab/batch/row.hpp"
#include "solver/lab/host/host.hpp"
#include "solver/lab/outputs/kind.hpp"

namespace homcert::batch {

struct Settings {
  std::string output;     // the folder, with its final slash
  std::string work = {};  // likewise, where the new files are written; see destination.hpp
  Recipe recipe;
  solver::CheckerLimits limits;
  solver::Options options;  // with the threads of one row
  bool reports = true;
  bool objects = false;
  bool labels = false;
  bool bars = false;
  bool sensitivity = false;
  bool writes_receipts = false, takes_receipts = false;
};

// Writes each recipe_file(), which process_rows gives to the checker.
void pin_recipes(const Plan& plan, const Settings& settings);

struct RowFile {
  std::string name;  // within the folder
  outputs::Kind kind;
  bool is_wanted;
};

// All that a row can have, the certificate first.
std::vector<RowFile> row_files(const Row& row, const Settings& settings);

// Gives each row's result in turn. What is wrong with a row is in its result, and is not thrown. Only a verified row
// gets files.
void process_rows(const Plan& plan, const Company& company, const Settings& settings, lab::Host& host,
                  const std::function<void(Result)>& take);

}  // namespace homcert::batch
