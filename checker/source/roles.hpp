// Which file is the region, and which is each marker (certificates-spec/recipe.md, "Roles").
#pragma once

#include "common/recipe/inputs.hpp"

namespace homcert::checker {

// `claimed` has the roles that the certificate gives the files. These throw a "source" Rejection
// for roles that the user has ruled out.

// The certificate's region is this file, and its data are all among `sources`.
void require_region(const Inputs& claimed, const std::vector<Input>& sources, const Input& region);

// With a recipe pinned too, the user's files alone decide the roles. Throws InputError if they do
// not decide the result. Returns false if other roles would pass too, with the same result.
bool require_roles(const Inputs& claimed, const std::vector<Input>& sources, bool region_is_pinned,
                   const Recipe& recipe);

}  // namespace homcert::checker
