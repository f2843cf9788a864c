// certificates-spec/recipe.md, "Requiring a recipe".
#pragma once

#include "common/format/certificate.hpp"
#include "common/recipe/recipe.hpp"

namespace homcert::checker {

// Throws a Rejection under `check` if it is invalid, or has keys that the certificate's version
// lacks.
Recipe recorded_recipe(const Head& head, const char* check);

// Throws a "recipe" Rejection unless the certificate states this recipe, read from `path`, and
// nothing in it contradicts that. Only replay shows that the recipe was in fact followed.
void require_recipe(const Head& head, const Recipe& required, const std::string& path);

}  // namespace homcert::checker
