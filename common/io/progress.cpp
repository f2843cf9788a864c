#include "common/io/progress.hpp"

#include <unistd.h>

#include <chrono>
#include <cstdio>

namespace homcert {

Progress::Progress(std::string stage) : stage_(std::move(stage)) {
  if (isatty(STDERR_FILENO) != 0) {
    thread_ = std::jthread([this](const std::stop_token& stop) { show(stop); });
  }
}

void Progress::set(std::string stage) {
  const std::lock_guard lock(mutex_);
  stage_ = std::move(stage);
}

void Progress::show(const std::stop_token& stop) {
  std::unique_lock lock(mutex_);
  const auto stopped = [&] { return stop.stop_requested(); };
  int seconds = 0;
  while (!wake_.wait_for(lock, stop, std::chrono::seconds(1), stopped)) {
    std::fprintf(stderr, "\r\033[K%.70s (%d s)", stage_.c_str(), ++seconds);
  }
  if (seconds > 0) std::fputs("\r\033[K", stderr);
}

}  // namespace homcert
