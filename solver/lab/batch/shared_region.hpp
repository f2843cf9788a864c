#pragma once

#include <string>

#include "solver/lab/batch/row.hpp"

namespace homcert::batch {

// A region that was drawn on one image is seldom meant for the others. Throws InputError if an image has a
// region of its own that `shared`, a path, would replace. Adds a note if `shared` only bears one image's name.
void review_shared_region(Plan& plan, const std::string& shared);

}  // namespace homcert::batch
