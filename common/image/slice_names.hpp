// What the names of a folder's files say about their order and meaning.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace homcert::image {

// Runs of digits compare as numbers, and letters without regard to case. A total order.
bool naturally_before(std::string_view left, std::string_view right);

bool has_image_extension(std::string_view name);

// Warnings for names, in natural order, that do not look like one whole series. Throws InputError
// if they number channels or frames as well as slices.
std::vector<std::string> review_slice_names(const std::vector<std::string_view>& names);

}  // namespace homcert::image
