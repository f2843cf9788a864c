// A count in proportion to the dendrite, region or image in which it was made.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

namespace homcert {

struct Densities {
  // An object with those that apply of "length_um", "per_100_um", "area_um2", "per_100_um2",
  // "volume_um3" and "per_100_um3". It is {} when the pixel size is unknown or not credible.
  std::string json;
  std::vector<std::string> lines;  // such as "12.5 per 100 µm² of the region (840 µm²)"
};

// `derived` is a Head's, as verified by replay.
Densities densities(std::string_view derived, uint64_t count);

}  // namespace homcert
