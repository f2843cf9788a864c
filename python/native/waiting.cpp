#include "python/native/waiting.hpp"

#include <future>
#include <vector>

#include "common/io/stop.hpp"

namespace homcert::python {
namespace {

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

bool ends_soon(const Task& task) {
  const nb::gil_scoped_release released;
  return ends_within(task, 50ms);
}

}  // namespace

void wait_for(const std::function<void()>& work, const nb::object& lent, bool brief) {
  release_those_that_stopped();
  if (brief) {
    const nb::gil_scoped_release released;
    return work();
  }
  const auto stop = std::make_shared<std::atomic<bool>>(false);
  const auto stoppable = [work, stop] {
    stop_flag = stop.get();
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
