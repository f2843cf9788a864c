// What the search may vary. A step that the user gave stays as it is.
#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "common/recipe/recipe.hpp"

namespace homcert::tune {

struct Candidates {
  std::vector<Recipe> filters;                        // the given recipe with each choice of filters, plainest first
  std::vector<uint64_t> min_sizes;                    // rising
  std::vector<std::optional<Level>> held_thresholds;  // for each marker

  bool leave_a_choice() const;
};

// The tolerance tells the scale of the puncta.
Candidates candidates_for(const Recipe& given, size_t markers, size_t dimension, double tolerance);

}  // namespace homcert::tune
