// What a recipe finds in the files besides the subject: the JSON text of Head::derived.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/recipe/segmentation.hpp"

namespace homcert {

std::string derived_from_segmentation(const Segmentation& segmentation);
std::string derived_from_labels(const std::vector<std::string>& labels);

// The first key whose values differ. Numbers are compared by their exact values.
std::optional<std::string> derived_difference(std::string_view recorded, std::string_view found);

}  // namespace homcert
