#pragma once

#include <future>
#include <memory>
#include <optional>
#include <system_error>
#include <thread>

#include "common/format/parallel.hpp"

namespace homcert {

// As std::async, but the task starts at once. If `threaded` is false, or the system has no thread to
// spare, it runs when its result is asked for. To destroy the future waits for a task that has started.
template <class Task>
auto in_background(Task task, bool threaded = true) {
  // What the task holds is freed as soon as it has run.
  auto once = [held = std::optional(std::move(task))]() mutable {
    Task own = std::move(*held);
    held.reset();
    return own();
  };
  const auto work = std::make_shared<std::packaged_task<decltype(task())()>>(std::move(once));
  auto result = work->get_future();
  std::jthread thread;
  try {
    if (threaded) thread = std::jthread([work] { (*work)(); });
  } catch (const std::system_error&) {
    // The task is still there to be run.
  }
  auto wait = [work, result = std::move(result), thread = std::move(thread)]() mutable {
    thread.joinable() ? thread.join() : (*work)();
    return result.get();
  };
  return std::async(std::launch::deferred, std::move(wait));
}

}  // namespace homcert
