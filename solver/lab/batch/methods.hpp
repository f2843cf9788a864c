// What was done, in words that could go into a paper.
#pragma once

#include <string>

#include "solver/lab/batch/experiment.hpp"

namespace homcert::batch {

// Plain text. At least one row must have verified.
std::string methods_paragraph(const Summary& summary, const Experiment& experiment);

}  // namespace homcert::batch
