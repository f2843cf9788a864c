#pragma once

#include <cstddef>
#include <functional>

namespace homcert {

// The cores that this process may use.
size_t default_threads();

// Runs task(0) ... task(count - 1), the first on the calling thread. If some throw, the first of
// them in that order is rethrown, so the number of threads does not choose between two faults. It
// may choose which task meets a shared limit.
void run_tasks(size_t count, size_t threads, const std::function<void(size_t)>& task);

}  // namespace homcert
