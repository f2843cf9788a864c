// Runs C++ without the GIL, and in a way that Ctrl-C can end.
#pragma once

#include <nanobind/nanobind.h>

#include <functional>
#include <memory>
#include <optional>

namespace homcert::python {

// Work that is `brief` runs on this thread. Other work gets a thread, while this one listens for signals. If their
// handler raises, so does this, at once; the work is asked to stop, and `lent` is kept until it has. So `work` must
// own all else that it uses, and touch nothing of Python's.
void wait_for(const std::function<void()>& work, const nanobind::object& lent, bool brief);

template <class Work>
auto result_of(Work work, const nanobind::object& lent, bool brief) {
  struct Shared {
    Work work;
    std::optional<std::invoke_result_t<Work>> result;
  };
  const auto shared = std::make_shared<Shared>(Shared{std::move(work), {}});
  wait_for([shared] { shared->result.emplace(shared->work()); }, lent, brief);
  return std::move(shared->result.value());
}

}  // namespace homcert::python
