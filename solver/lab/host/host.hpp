// What the application asks of the system that it runs on, besides opening files: the checker, workers, and a way to
// tell how far it is. Each system has one.
#pragma once

#include <atomic>
#include <functional>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/wording/message.hpp"
#include "solver/lab/checker_limits.hpp"

namespace homcert::lab {

constexpr const char* checker_program = "homcert-check";
constexpr const char* proved_checker_program = "homcert-proved-check";

struct CheckerRun {
  int exit_code;  // 2 also when the checker was killed
  std::string output;
};

using Lines = std::vector<std::string>;

struct Answer {
  Lines lines;          // made printable
  std::string failure;  // why there are none
};

using Reply = std::function<void(const Lines&)>;

struct RowWork {
  std::vector<size_t> rows;
  std::function<void(size_t row, const Reply&)> work;   // runs in a worker, and replies once or more
  std::function<void(size_t row, const Answer&)> done;  // runs in the caller, for each reply and for a failure
};

struct WorkerLimits {
  size_t at_once = 1;
  std::optional<uint64_t> mebibytes = {};  // for each
};

class Host {
 public:
  virtual ~Host() = default;

  // A checker is built apart from the solver. `certificate` is its standard input, for the operand "-".
  // Several threads may call these. They throw InputError if it is not there.
  virtual void require_checker(const std::string& program) const = 0;
  virtual CheckerRun run_checker(const std::string& program, const Lines& arguments,
                                 std::string_view certificate) const = 0;

  // A lack of memory fails one row alone, and where workers are processes so does a crash. The caller must have no
  // other threads.
  virtual void run_rows(const RowWork& rows, WorkerLimits limits) = 0;

  // Has a worker answer a request, as worker.hpp says, so that it can be stopped and cannot harm the caller.
  // Returns the result, and throws what the work threw.
  virtual Json run_apart(const Json& request, const std::atomic<bool>& stop) = 0;

  // The outputs are about to appear. Whoever stops the work from now on finds that it has succeeded.
  virtual void finish_undisturbed() = 0;

  virtual void show(const Message& stage, double share) = 0;  // in place of the last; `share` is 0 if unknown
  virtual void tell(const Message& news) = 0;                 // worth a line of its own
};

// The checker, as the user allows it to run.
struct Checker {
  const Host* host = nullptr;
  solver::CheckerLimits limits = {};
};

}  // namespace homcert::lab
