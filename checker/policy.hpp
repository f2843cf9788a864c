// What the user may require beyond a true claim (spec, section 8).
#pragma once

#include "checker/verify.hpp"

namespace homcert::checker {

void check_origin(const Options& options, Verified& verified);
void check_expectations(const Options& options, Verified& verified);

}  // namespace homcert::checker
