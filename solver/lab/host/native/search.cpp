// Where our other programs are.
#include "common/format/errors.hpp"
#include "common/platform/machine.hpp"
#include "solver/lab/host/programs.hpp"

namespace homcert::lab {
namespace {

// These return an empty string if there is none.
std::string program_beside_us(const std::string& program) {
  const std::string path = program_path();
  return program_in(path.substr(0, path.rfind('/')), program);
}

std::string program_on_path(const std::string& program) {
  for (const std::string& folder : program_folders()) {
    if (std::string found = program_in(folder, program); !found.empty()) return found;
  }
  return "";
}

}  // namespace

std::string find_program(const std::string& program) {
  std::string found = program_beside_us(program);
  if (found.empty()) found = program_on_path(program);
  if (found.empty()) throw InputError(program + ": not found beside homcert or on PATH");
  return found;
}

std::string name_in_commands(const std::string& program) {
  const std::string beside = program_beside_us(program);
  return beside.empty() || beside == program_on_path(program) ? program : beside;
}

}  // namespace homcert::lab
