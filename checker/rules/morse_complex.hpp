#pragma once

#include "checker/rules/vector_field.hpp"

namespace homcert::checker {

// The critical cells with d' = d₃₃ − d₃₁ h d₂₃, found along the V-paths (spec, section 6.7).
ChainComplex morse_complex(const Context& context, const ChainComplex& complex,
                           const AdmissibleField& field);

}  // namespace homcert::checker
