// A socket that only this machine can reach, and that no program which we start inherits.
#pragma once

#include <cstdint>
#include <optional>

namespace homcert {

struct ListeningSocket {
  intptr_t handle;
  uint16_t port;
};

// On 127.0.0.1, and on a free port for 0. Nothing, with errno set, if it fails.
std::optional<ListeningSocket> listen_on_loopback(uint16_t port, int most_waiting);

void close_socket(intptr_t handle);

}  // namespace homcert
