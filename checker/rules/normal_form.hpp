// Checks `normal form` and `claim` (spec, sections 6.9 and 6.10).
#pragma once

#include "checker/rules/identities.hpp"

namespace homcert::checker {

// The homology of a complex in normal form, read off without a rank.
Claim read_homology(const Context& context, const ChainComplex& complex, Held& held);

void check_claim(const Claim& claimed, const Claim& found, Held& held);

}  // namespace homcert::checker
