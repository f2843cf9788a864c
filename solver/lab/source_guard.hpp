#pragma once

#include <string>
#include <vector>

namespace homcert::solver {

// Throws InputError if writing `output` would replace one of these sources, or another file of its OME-TIFF set.
void require_no_part_of(const std::string& output, const std::vector<std::string>& sources);

}  // namespace homcert::solver
