// The host on Linux, macOS and Windows. Checkers and workers are processes.
#include "common/platform/signals.hpp"
#include "solver/lab/host/native/rows_apart.hpp"
#include "solver/lab/host/programs.hpp"
#include "solver/lab/host/system_host.hpp"
#include "solver/lab/worker.hpp"

namespace homcert::lab {

void SystemHost::require_checker(const std::string& program) const { find_program(program); }

CheckerRun SystemHost::run_checker(const std::string& program, const Lines& arguments,
                                   std::string_view certificate) const {
  CheckerRun run{};
  run.exit_code =
      run_program(find_program(program), arguments, certificate, [&](std::string_view part) { run.output += part; });
  return run;
}

void SystemHost::run_rows(const RowWork& rows, WorkerLimits limits) {
  const auto quietly = [&](size_t row, const Reply& reply) {
    is_worker = true;
    rows.work(row, reply);
  };
  run_rows_apart({rows.rows, quietly, rows.done}, limits);
}

Json SystemHost::run_apart(const Json& request, const std::atomic<bool>& stop) {
  std::string unread;
  Json last;
  const auto take_events = [&](std::string_view part) {
    unread += part;
    for (size_t end = 0; (end = unread.find('\n')) != std::string::npos; unread.erase(0, end + 1)) {
      last = Json::parse(unread.substr(0, end), nullptr, false);
      pass_on(last, *this);
    }
  };
  run_program(find_program("homcert"), {"worker"}, json_text(request), take_events, &stop);
  return result_in(last);
}

void SystemHost::finish_undisturbed() { hold_signals_until_exit(); }

}  // namespace homcert::lab
