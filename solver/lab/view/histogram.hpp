#pragma once

#include "common/format/json.hpp"
#include "common/recipe/raster.hpp"

namespace homcert::view {

// What a threshold's slider shows: "least", "most", a "step" that suits the values, and equal "bins" between the two.
// The few brightest pixels are in the last bin, so that a hot pixel does not take most of the slider.
Json histogram_json(const Raster& raster);

}  // namespace homcert::view
