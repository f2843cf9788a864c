#pragma once

#include <bit>
#include <span>

#include "common/format/matrix.hpp"

namespace homcert::checker {

// The positions from `begin` up to, and without, `end`.
struct Run {
  Index begin, end;
};

// Calls visit(run) for each maximal run of ones in a row of bits, from left to right.
template <class Visit>
void for_each_run(std::span<const uint64_t> words, const Visit& visit) {
  Index begin = 0;
  uint64_t inside = 0;
  for (size_t i = 0; i < words.size(); ++i) {
    for (uint64_t changes = words[i] ^ (words[i] << 1 | inside); changes != 0;
         changes &= changes - 1) {
      const auto x = static_cast<Index>(64 * i + std::countr_zero(changes));
      if (inside != 0) visit(Run{begin, x});
      begin = x;
      inside ^= 1;
    }
  }
  if (inside != 0) visit(Run{begin, static_cast<Index>(64 * words.size())});
}

}  // namespace homcert::checker
