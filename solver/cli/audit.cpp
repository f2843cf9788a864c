// `homcert audit`.
#include "common/format/errors.hpp"
#include "solver/cli/commands.hpp"

namespace homcert::cli {
namespace {

class Audit : public Command {
 public:
  std::string name() const override { return "audit"; }
  std::string summary() const override { return "Not built yet"; }
  std::vector<Option> options() override { return {}; }
  int run() override { throw InputError("not built yet"); }
};

}  // namespace

std::unique_ptr<Command> audit_command() { return std::make_unique<Audit>(); }

}  // namespace homcert::cli
