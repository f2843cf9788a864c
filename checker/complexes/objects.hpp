// The connected objects of a mask (spec, section 7), found by labelling and so without homology.
#pragma once

#include <array>
#include <vector>

#include "common/format/certificate.hpp"

namespace homcert::checker {

struct Object {
  using Point = std::array<uint64_t, 3>;  // x, y, z
  uint64_t size = 0;
  Point first{}, min{}, max{};
  Point sum{};  // of the coordinates of its pixels; below 2^33 * 2^30
};

// In the order of their first pixels.
std::vector<Object> find_objects(const Mask& mask, Connectivity connectivity, Budget& budget);

}  // namespace homcert::checker
