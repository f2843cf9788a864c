#pragma once

#include "solver/lab/view/invocation.hpp"

namespace homcert::view {

// Prints the address, and serves the page until Ctrl-C. Returns the exit code. Throws InputError.
int serve(const Invocation& invocation);

}  // namespace homcert::view
