#pragma once

#include "common/format/certificate.hpp"

namespace homcert::solver {

// One explicit step from a complex over Z to its normal form. It changes basis in every degree so
// that each boundary is in Smith's form, and drops the pairs of cells joined by a unit.
Step smith_step(const ChainComplex& complex);

// A sparse change of basis that turns small coprime entries of a row into a unit, if there are any.
// While a matrix is sparse, vector fields on such units shrink it with less fill than Hermite's
// form.
std::optional<Step> unit_making_step(const ChainComplex& complex);

}  // namespace homcert::solver
