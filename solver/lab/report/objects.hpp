#pragma once

#include <functional>
#include <vector>

#include "solver/homology/complexes/components.hpp"
#include "solver/lab/report/report.hpp"

namespace homcert::report {

// Visits the rows of the checker's table in order, each with its pixels in the verified mask.
void for_each_row(const Verdict& verdict, const Subject& subject,
                  const std::function<void(const Object&, const std::vector<solver::Span>&)>& visit);

}  // namespace homcert::report
