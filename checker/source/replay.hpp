// Binds a certificate to the user's own files (certificates-spec/recipe.md, "Replay").
#pragma once

#include <string>
#include <vector>

#include "common/format/certificate.hpp"

namespace homcert::checker {

// Follows the certificate's recipe on the files, and requires the same subject and the same
// derived values. The warnings in head.derived become those of the replay. Returns the path that
// matched each of head.sources. Throws a "source" Rejection, InputError for a file that cannot be
// read, or LimitError. With `threads` == 1 it starts none.
std::vector<std::string> replay(Head& head, const std::vector<std::string>& paths, bool in_order, unsigned threads = 0);

// Requires the certificate's recipe to be the one in this file. Throws a "recipe" Rejection, or
// InputError when the file is no recipe. Only replay shows that the recipe was in fact followed.
void require_recipe(const Head& head, const std::string& recipe_path);

}  // namespace homcert::checker
