#include "python/native/waiting.hpp"

#include <future>
#include <limits>
#include <thread>
#include <vector>

#include "common/io/stop.hpp"
#include "common/platform/level_precision.hpp"
#include "common/platform/level_type.hpp"

namespace homcert::python {
namespace {

bool has_all_digits_of_levels() {
  const volatile Level one = 1;
  return one + std::numeric_limits<Level>::epsilon() != one;
}

namespace nb = nanobind;
using namespace std::chrono_literals;

struct Task {
  std::future<void> done;
  nb::object lent;
};

// Guarded by the GIL. Never destroyed, so that the process can end without waiting for them.
std::vector<Task>& interrupted() {
  static auto* const tasks = new std::vector<Task>;
  return *tasks;
}

bool ends_within(const Task& task, std::chrono::milliseconds time) {
  return task.done.wait_for(time) == std::future_status::ready;
}

void release_those_that_stopped() {
  // Releasing an object can run any Python, and so come back here.
  std::vector<Task> tasks = std::exchange(interrupted(), {});
  for (Task& task : tasks) {
    if (!ends_within(task, 0ms)) interrupted().push_back(std::move(task));
  }
}

// While Python exits, it ends a daemon thread that asks for the GIL, by unwinding its stack. That would abort the
// process, so such a thread stops here for good, as it does by itself from Python 3.14 on.
void take_the_gil(PyThreadState* state) {
  struct Barrier {
    bool closed = true;
    ~Barrier() {
      if (!closed) return;
      for (;;) std::this_thread::sleep_for(1h);
    }
  } barrier;
  PyEval_RestoreThread(state);
  barrier.closed = false;
}

void without_the_gil(const std::function<void()>& work) {
  PyThreadState* const state = PyEval_SaveThread();
  std::exception_ptr error;
  try {
    work();
  } catch (...) {
    error = std::current_exception();
  }
  take_the_gil(state);
  if (error) std::rethrow_exception(error);
}

bool ends_soon(const Task& task) {
  bool ended = false;
  without_the_gil([&] { ended = ends_within(task, 50ms); });
  return ended;
}

}  // namespace

void wait_for(const std::function<void()>& work, const nb::object& lent, bool brief) {
  release_those_that_stopped();
  // The caller's own thread keeps the arithmetic that it has.
  if (brief && has_all_digits_of_levels()) return without_the_gil(work);
  const auto stop = std::make_shared<std::atomic<bool>>(false);
  const auto stoppable = [work, stop] {
    stop_flag = stop.get();
    use_all_digits_of_levels();
    work();
  };
  Task task{std::async(std::launch::async, stoppable), lent};
  while (!ends_soon(task)) {
    if (PyErr_CheckSignals() == 0) continue;
    *stop = true;
    interrupted().push_back(std::move(task));
    throw nb::python_error();
  }
  task.done.get();
}

}  // namespace homcert::python
