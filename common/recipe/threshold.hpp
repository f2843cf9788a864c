// Chooses a threshold from the finite values of a stack.
#pragma once

#include "common/image/image.hpp"
#include "common/recipe/recipe.hpp"

namespace homcert {

struct Choice {
  enum class Basis { given, percentile, otsu, two_values, all_ones, blank };
  Level level;
  Basis basis;
};

Choice choose_threshold(const Stack& stack, const Threshold& asked);

}  // namespace homcert
