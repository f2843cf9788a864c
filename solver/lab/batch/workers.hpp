// Runs each row in a process of its own, so that a crash or a lack of memory fails that row alone
// and all its memory goes back to the system.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace homcert::batch {

using Lines = std::vector<std::string>;

struct Answer {
  Lines lines;          // made printable
  std::string failure;  // why there are none
};

struct Workers {
  using Work = std::function<Lines(size_t row)>;                // runs in the child
  using Done = std::function<void(size_t row, const Answer&)>;  // runs in the parent, as rows end

  size_t at_once = 1;
  std::optional<uint64_t> max_mebibytes;  // for each process

  // It forks, so the caller must have no other threads.
  void run(const std::vector<size_t>& rows, const Work& work, const Done& done) const;
};

}  // namespace homcert::batch
