// What a file holds, for `homcert info`.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "common/format/level.hpp"
#include "common/image/image.hpp"

namespace homcert::solver {

// Of the finite values.
struct ValueRange {
  Level least = 0, greatest = 0;
};

struct SeriesInventory {
  uint64_t number = 1;
  std::string problem;  // why it cannot be read; of the rest, only its name may then be known
  ImageInfo info;
  std::vector<std::optional<ValueRange>> ranges;  // one for each channel
  uint64_t planes_measured = 0;                   // of each channel
};

struct Inventory {
  std::string format;
  uint64_t series_count = 0;
  std::vector<SeriesInventory> series;  // all, unless one was selected
};

// Unless `every_plane` is set, the ranges of a large file come from some planes, spread evenly.
// Throws InputError if none of the series can be read.
Inventory take_inventory(const std::string& path, const Selection& selection, bool every_plane);

}  // namespace homcert::solver
