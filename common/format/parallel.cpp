#include "common/format/parallel.hpp"

#include <algorithm>
#include <atomic>
#include <exception>
#include <system_error>
#include <thread>
#include <vector>

namespace homcert {

void run_tasks(size_t count, size_t threads, const std::function<void(size_t)>& task) {
  std::vector<std::exception_ptr> errors(count);
  std::atomic<size_t> next = 1;
  const auto work = [&](size_t first) {
    for (size_t i = first; i < count; i = next++) {
      try {
        task(i);
      } catch (...) {
        errors[i] = std::current_exception();
        next = count;  // every earlier task has started, and the later ones no longer matter
      }
    }
  };
  {
    std::vector<std::jthread> helpers;
    try {
      while (helpers.size() + 1 < std::min(threads, count)) {
        helpers.emplace_back([&] { work(next++); });
      }
    } catch (const std::system_error&) {
      // The threads that did start take all the tasks.
    }
    work(0);
  }
  for (const std::exception_ptr& error : errors) {
    if (error) std::rethrow_exception(error);
  }
}

}  // namespace homcert
