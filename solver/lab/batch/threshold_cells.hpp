// The thresholds that a manifest gives to one image.
#pragma once

#include <string>
#include <vector>

#include "common/recipe/recipe.hpp"

namespace homcert::batch {

// From one cell for all markers, such as "70,80", or from a cell for each. None if all are empty.
// `decimal_commas` says that the spreadsheet may write 70.5 as 70,5. Throws InputError.
std::vector<Threshold> read_threshold_cells(const std::vector<std::string>& cells, bool decimal_commas);

}  // namespace homcert::batch
