// Signs that the markers or their thresholds are not what the user meant.
#pragma once

#include "common/recipe/segmentation.hpp"

namespace homcert {

// Once each marker has its threshold.
void warn_of_markers(Segmentation& segmentation, const Inputs& inputs, const Recipe& recipe);

}  // namespace homcert
