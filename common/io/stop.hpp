// Lets a caller on another thread end a long computation, as Ctrl-C in Python does.
#pragma once

#include <atomic>
#include <exception>

namespace homcert {

// The flag of the computation on this thread. Its helper threads have none.
inline thread_local const std::atomic<bool>* stop_flag = nullptr;

struct Stopped : std::exception {
  const char* what() const noexcept override { return "stopped"; }
};

inline void stop_if_asked() {
  if (stop_flag != nullptr && stop_flag->load(std::memory_order_relaxed)) throw Stopped();
}

}  // namespace homcert
