// The solver's main loop for a filtered complex: cancel pairs until d is zero.
#pragma once

#include "solver/homology/reduce.hpp"

namespace homcert::solver {

// From a head that has a filtration. Throws InputError or LimitError.
Solved reduce_filtered(const Head& head, const Options& options, const StepSink& sink);

}  // namespace homcert::solver
