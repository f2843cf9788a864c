// The complex of a list of facets (spec, section 5.2), and of a triangulated mask (section 5.4).
#pragma once

#include "checker/rules/chain.hpp"
#include "common/format/certificate.hpp"

namespace homcert::checker {

ChainComplex simplicial_complex(const Context& context, const Matrix& facets);
ChainComplex triangulated_complex(const Context& context, const Mask& mask);

}  // namespace homcert::checker
