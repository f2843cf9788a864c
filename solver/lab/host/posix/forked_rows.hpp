#pragma once

#include "solver/lab/host/host.hpp"

namespace homcert::lab {

// Each row in a process of its own, from which all its memory goes back to the system.
void fork_rows(const RowWork& rows, WorkerLimits limits);

}  // namespace homcert::lab
