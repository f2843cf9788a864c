// The host in a browser's worker. It has one thread, and is stopped from outside. Each run of the checker is a fresh
// instance of that module, with a memory of its own.
#include "common/format/errors.hpp"
#include "common/format/file.hpp"
#include "common/format/printable.hpp"
#include "solver/lab/host/programs.hpp"
#include "solver/lab/host/system_host.hpp"
#include "solver/lab/worker.hpp"

// In solver/web/imports.js. `arguments` is a JSON list. Returns the exit code.
extern "C" int homcert_run_checker(const char* arguments, const char* input, size_t size, const char* output_file);

namespace homcert::lab {

std::string find_program(const std::string& program) {
  if (program != checker_program) throw InputError(program + " does not run in a browser");
  return program;
}

std::string name_in_commands(const std::string& program) { return program; }

int become_program(const std::string& path, const Lines& /*arguments*/) {
  throw InputError(path + " does not run in a browser");
}

void SystemHost::require_checker(const std::string& program) const { find_program(program); }

CheckerRun SystemHost::run_checker(const std::string& program, const Lines& arguments,
                                   std::string_view certificate) const {
  require_checker(program);
  constexpr const char* output = "/tmp/verdict";
  const int exit_code =
      homcert_run_checker(json_text(arguments).c_str(), certificate.data(), certificate.size(), output);
  return {exit_code, read_file(output)};
}

void SystemHost::run_rows(const RowWork& rows, WorkerLimits limits) {
  if (limits.mebibytes) throw InputError("--max-memory cannot be imposed on this system");
  for (const size_t row : rows.rows) {
    try {
      rows.work(row, [&](Lines lines) {
        for (std::string& line : lines) line = printable(line);
        rows.done(row, {std::move(lines), {}});
      });
    } catch (const std::exception& error) {
      rows.done(row, {{}, say(message_of(error))});
    }
  }
}

Json SystemHost::run_apart(const Json& request, const std::atomic<bool>& /*stop*/) {
  return result_in(answer(json_text(request), *this));
}

void SystemHost::finish_undisturbed() {}  // the page keeps no file of work that it has stopped

}  // namespace homcert::lab
