#pragma once

#include <functional>
#include <vector>

#include "common/format/mask.hpp"

namespace homcert::solver {

// The pixels of one row of a mask from `begin` up to, and without, `end`.
struct Span {
  size_t row, begin, end;
};

// Calls visit(spans) for each object, in the order of their first pixels (spec, section 7).
void for_each_object(Mask mask, Connectivity connectivity, const std::function<void(const std::vector<Span>&)>& visit);

uint64_t count_objects(const Mask& mask, Connectivity connectivity, const SizeFilter& filter);

}  // namespace homcert::solver
