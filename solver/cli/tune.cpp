// `homcert tune`.
#include "common/format/errors.hpp"
#include "solver/cli/commands.hpp"

namespace homcert::cli {
namespace {

class Tune : public Command {
 public:
  std::string name() const override { return "tune"; }
  std::string summary() const override { return "Not built yet"; }
  std::vector<Option> options() override { return {}; }
  int run() override { throw InputError("not built yet"); }
};

}  // namespace

std::unique_ptr<Command> tune_command() { return std::make_unique<Tune>(); }

}  // namespace homcert::cli
