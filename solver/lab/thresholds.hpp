// The thresholds that a recipe asks for, and the numbers that they came to.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "common/recipe/recipe.hpp"

namespace homcert::solver {

// One for each marker, from a certificate's derived values. None if its source is no image.
std::vector<Level> thresholds_found(std::string_view derived);

Threshold threshold_asked(const Recipe& recipe, size_t marker);

// True if some marker's threshold depends on the image, as Otsu's and a percentile do.
bool thresholds_vary(const Recipe& recipe);

// As --threshold takes them: "70,55".
std::string thresholds_text(const std::vector<Level>& levels);

}  // namespace homcert::solver
