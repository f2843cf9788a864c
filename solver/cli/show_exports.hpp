// What `homcert show` works out from a certificate: its maps and its generators.
#pragma once

#include <optional>
#include <string>

#include "solver/homology/complexes/cell_names.hpp"
#include "solver/homology/homology_basis.hpp"

namespace homcert::cli {

// Writes Matrix Market files into `folder`: the maps of one step, or else those of all the steps
// composed, the cycles and any levels. Returns their names. `input` is the certificate.
std::vector<std::string> export_matrices(const solver::ReductionSequence& sequence, std::optional<uint64_t> step,
                                         const std::string& folder, const std::string& input, bool overwrite);

// The generators of one degree or of all, as lines of text or as a JSON array. They go out one at
// a time, since together they can be far larger than the certificate.
void print_generators(const solver::HomologyBasis& basis, const solver::CellNames& names,
                      std::optional<uint64_t> degree, bool json);

}  // namespace homcert::cli
