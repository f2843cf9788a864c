// The identities of a reduction, multiplied out on every cell (spec, sections 6.2 and 6.3).
#pragma once

#include <string>
#include <vector>

#include "checker/rules/chain.hpp"
#include "common/format/certificate.hpp"

namespace homcert::checker {

// The names of the checks that have held. Each rule adds its own, once it is through.
using Held = std::vector<std::string>;

void check_square_is_zero(const Context& context, const std::string& name,
                          const ChainComplex& complex, Held& held);

void check_reduction(const Context& context, const ChainComplex& before, const Step& step,
                     Held& held);

}  // namespace homcert::checker
