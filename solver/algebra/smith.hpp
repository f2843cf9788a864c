#pragma once

#include "common/format/certificate.hpp"

namespace homcert::solver {

// One explicit step from a complex over Z to its normal form. It changes basis in every degree so
// that each boundary is in Smith's form, and drops the pairs of cells joined by a unit.
Step smith_step(const ChainComplex& complex);

}  // namespace homcert::solver
