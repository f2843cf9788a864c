#pragma once

#include "solver/lab/host/host.hpp"

namespace homcert::lab {

// Each row as far apart from the caller as the system allows.
void run_rows_apart(const RowWork& work, WorkerLimits limits);

}  // namespace homcert::lab
