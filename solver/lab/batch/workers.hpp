// Runs each row in a process of its own, so that a crash or a lack of memory fails that row alone
// and all its memory goes back to the system.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>

#include "solver/lab/batch/row.hpp"

namespace homcert::batch {

struct Workers {
  size_t at_once = 1;
  std::optional<uint64_t> max_mebibytes;         // for each process
  std::function<Result(size_t row)> work;        // runs in the child
  std::function<void(size_t row, Result)> done;  // runs in the parent, as rows end

  // It forks, so the caller must have no other threads.
  void run(const std::vector<size_t>& rows) const;
};

}  // namespace homcert::batch
