// The flags of `homcert view`. homcert needs them for its help, and homcert-view to act on them.
#pragma once

#include "solver/cli/command.hpp"
#include "solver/cli/limit_options.hpp"
#include "solver/cli/recipe_options.hpp"
#include "solver/cli/solver_options.hpp"
#include "solver/lab/view/invocation.hpp"

namespace homcert::cli {

class ViewCommand : public Command {
 public:
  std::string name() const override { return "view"; }
  std::string summary() const override { return "Choose the settings by eye in a browser, and then certify the count"; }
  std::vector<Option> options() override;

 protected:
  // Throws InputError.
  view::Invocation invocation(uint64_t seed) const;

 private:
  view::Invocation given_;
  std::optional<uint64_t> port_;
  RecipeOptions recipe_;
  SolverOptions solving_;
  LimitOptions limits_;
};

}  // namespace homcert::cli
