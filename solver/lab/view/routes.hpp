#pragma once

#include "solver/lab/view/gate.hpp"
#include "solver/lab/view/session.hpp"

namespace homcert::view {

// For a request that the gate has let through.
HttpReply route(const HttpRequest& request, const Gate& gate, Session& session);

}  // namespace homcert::view
