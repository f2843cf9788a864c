// Some systems end a program whose reader has gone, by a signal. After this call, that is an error like any other.
#pragma once

#include <csignal>

namespace homcert {

inline void outlive_readers() {
#ifndef _WIN32
  std::signal(SIGPIPE, SIG_IGN);
#endif
}

}  // namespace homcert
