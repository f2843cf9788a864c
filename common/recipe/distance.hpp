// The signed distance filtration of a mask (certificates-spec/recipe.md, "Barcodes").
#pragma once

#include <optional>
#include <vector>

#include "common/format/mask.hpp"
#include "common/image/image.hpp"

namespace homcert {

// Each pixel's squared distance to the nearest pixel of the other side, negated unless it is `inside`. Each side must
// have a pixel, and a pixel may be on neither. Without `both_sides`, those `outside` have 0. Throws LimitError.
Stack signed_squared_distances(const Mask& inside, const Mask& outside, bool both_sides, size_t threads);

// The side of a pixel whose sides are these, if they are equal to within a percent.
std::optional<double> side_of_cube(const std::vector<double>& sides);

}  // namespace homcert
