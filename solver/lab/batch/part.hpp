// One of the parts in which a cluster works on a batch: a run of neighbouring rows of its manifest.
#pragma once

#include <cstdint>

namespace homcert::batch {

struct Part {
  uint64_t number = 1, count = 1;

  bool has(uint64_t row, uint64_t rows) const { return row * count / rows + 1 == number; }
};

}  // namespace homcert::batch
