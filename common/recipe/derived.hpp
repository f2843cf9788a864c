// What a recipe finds in the files besides the subject: the JSON text of Head::derived.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "common/recipe/segmentation.hpp"

namespace homcert {

std::string derived_from_segmentation(const Segmentation& segmentation);
std::string derived_from_labels(const std::vector<std::string>& labels);

// The keys whose values differ, as "shape" or "region.pixels". Numbers are compared by their exact values.
std::vector<std::string> derived_differences(std::string_view recorded, std::string_view found);

std::vector<std::string> derived_warnings(std::string_view derived);
std::string with_warning(std::string_view derived, const std::string& warning);

}  // namespace homcert
