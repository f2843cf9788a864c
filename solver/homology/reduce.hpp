// The solver's main loop: reduce until the homology can be read off.
#pragma once

#include <functional>

#include "common/io/loaded_certificate.hpp"
#include "solver/homology/options.hpp"

namespace homcert::solver {

// Gets each step as it is found.
using StepSink = std::function<void(Step)>;

struct Solved {
  Claim claim;
  uint64_t checking_work = 0;  // see checking_work.hpp
};

// From a complex whose values are reduced and whose rows ascend.
Solved reduce_complex(uint64_t modulus, ChainComplex complex, const Options& options, const StepSink& sink);

// From the subject of a certificate.
Solved reduce(const Head& head, const Options& options, const StepSink& sink);

Certificate solve(Head head, const Options& options = {});

}  // namespace homcert::solver
