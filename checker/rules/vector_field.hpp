// Checks `field`, `nilpotency` and `inverse` (spec, sections 6.4 to 6.6).
#pragma once

#include <vector>

#include "checker/rules/identities.hpp"

namespace homcert::checker {

enum class Role : uint8_t { critical, source, target };

// A field that has passed `field` and `nilpotency`.
struct AdmissibleField {
  std::vector<std::vector<Role>> roles;  // by degree, then by cell
  Field sorted;                          // each pair before all that its V-paths reach
  size_t exponent = 1;                   // this power of δh₀ is zero
};

// The coefficient of the source in the boundary of its target.
Integer incidence(const Matrix& d, Pair pair);

AdmissibleField check_admissible(const Context& context, const ChainComplex& complex,
                                 const Field& field, Held& held);

void check_inverse(const Context& context, const ChainComplex& complex,
                   const AdmissibleField& field, const std::vector<Matrix>& h, Held& held);

}  // namespace homcert::checker
