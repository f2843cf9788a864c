#pragma once

#include "solver/lab/batch/experiment.hpp"

namespace homcert::batch {

// Inline SVG, for the index.
void write_plot(const Summary& summary, const Experiment& experiment, const Sink& write);

}  // namespace homcert::batch
