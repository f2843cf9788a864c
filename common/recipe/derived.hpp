// What a recipe finds in the files besides the subject: the JSON text of Head::derived.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "common/recipe/assessment.hpp"

namespace homcert {

std::string derived_from_segmentation(const Segmentation& segmentation);
// A certificate holds the puncta only if its recipe selects them. A verdict has the whole assessment.
std::string with_puncta(std::string_view derived, const Assessment& assessment);
std::string with_assessment(std::string_view derived, const Assessment& assessment, const Segmentation& segmentation);

std::string derived_from_labels(const std::vector<std::string>& labels, const std::vector<Message>& warnings);

// The keys whose values differ, as "shape" or "region.pixels". Numbers are compared by their exact values.
std::vector<std::string> derived_differences(std::string_view recorded, std::string_view found);

// What the levels of a barcode of several markers stand for. Empty for one marker.
std::string level_units(std::string_view derived);

std::vector<std::string> derived_warnings(std::string_view derived);
// A certificate holds its warnings as sentences. A verdict has their codes too, which these two add.
std::string with_codes(std::string_view derived, const std::vector<Message>& warnings);
std::string with_warning(std::string_view derived, const Message& warning);

bool has_distance_levels(std::string_view derived);

}  // namespace homcert
