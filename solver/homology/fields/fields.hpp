// Ways to choose an admissible vector field. Each returns it sorted along its V-paths, and with at
// least one pair if the complex has a unit entry.
#pragma once

#include "solver/homology/algebra/ring.hpp"

namespace homcert::solver {

constexpr uint32_t unbounded = UINT32_MAX;

// No column of h will have more than `most_steps` entries.
Field coreduction_field(const Ring& ring, const ChainComplex& complex, uint32_t most_steps);

// Nothing unless the complex is a graph. Then this one field leaves d' = 0, though its V-paths can be long.
std::optional<Field> spanning_forest_field(const Ring& ring, const ChainComplex& complex);

// For matrices over Z that are dense or have few units: the pairs that make the entries grow least.
Field markowitz_field(const Ring& ring, const ChainComplex& complex);

Field romero_sergeraert_field(const Ring& ring, const ChainComplex& complex);

}  // namespace homcert::solver
