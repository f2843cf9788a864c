// Verified bars as numbers, for the callers of a library.
#pragma once

#include <cmath>

#include "checker/verify.hpp"

namespace homcert::checker {

// (birth, death) in the order of --bars. An endless bar dies at an infinity.
inline std::vector<std::pair<double, double>> bar_values(const Verified& verified, size_t degree) {
  const auto& [order, levels, ranks] = verified.head.subject.filtration.value();
  const Level never = order == Order::ascending ? HUGE_VAL : -HUGE_VAL;
  const std::vector<Bar>& bars = verified.found.bars[degree];
  std::vector<std::pair<double, double>> values;
  values.reserve(bars.size());
  for (const size_t i : in_order(bars)) {
    values.emplace_back(levels[bars[i].birth],
                        bars[i].death < levels.size() ? levels[bars[i].death] : never);
  }
  return values;
}

}  // namespace homcert::checker
