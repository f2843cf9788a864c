// From the markers' pixels to the levels of a barcode (certificates-spec/recipe.md, "Barcodes").
#pragma once

#include "common/format/certificate.hpp"
#include "common/recipe/segmentation.hpp"

namespace homcert {

// Each pixel's own value is its level. One that is NaN, or is not `within`, never enters.
Filtration pixel_levels(const Stack& stack, Order order, const Mask* within = nullptr);

// The same for one marker. With several, a level is the percentage of their thresholds that all reach.
// Throws RecipeError.
Filtration marker_levels(const Segmentation& segmentation);

// The signed squared distances of the recipe's mask, high ones first. Throws RecipeError or LimitError.
Filtration distance_levels(const Segmentation& segmentation, const Mask& mask);

}  // namespace homcert
