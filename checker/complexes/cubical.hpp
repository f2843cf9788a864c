// The cubical complex of a mask (spec, section 5.3), and its sweep (section 6.8).
//
// A line is all the cells that differ only in x. Its cells in the complex fall into runs: vertex,
// edge, vertex ... vertex, each times the same cell in y and z. The sweep collapses every run onto
// its last cell, so what is left is a complex of runs, found without visiting the cells.
#pragma once

#include <vector>

#include "checker/complexes/runs.hpp"
#include "checker/rules/chain.hpp"
#include "common/format/certificate.hpp"

namespace homcert::checker {

struct RunComplex {
  ChainComplex swept;
  std::vector<std::vector<Run>> runs;  // by degree: the x of the vertices in each cell of `swept`
};

RunComplex run_complex(const Context& context, const Mask& mask, Connectivity connectivity);

Cells cubical_cells(const RunComplex& runs);
ChainComplex cubical_complex(const Context& context, const RunComplex& runs);

}  // namespace homcert::checker
