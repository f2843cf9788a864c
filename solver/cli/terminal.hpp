// The application's progress and warnings, on standard error.
#pragma once

#include <optional>

#include "common/io/progress.hpp"
#include "solver/lab/host/system_host.hpp"

namespace homcert::cli {

class Terminal {
 public:
  Terminal();
  Terminal(const Terminal&) = delete;
  Terminal& operator=(const Terminal&) = delete;

  lab::Host& host() { return host_; }

 private:
  void show(const Message& stage, double share);

  std::optional<Progress> progress_;  // it has a thread, so a batch, which forks, must show no stage
  lab::SystemHost host_;
};

// Its line of progress is gone once this returns.
auto in_terminal(const auto& work) {
  Terminal terminal;
  return work(terminal.host());
}

void print_warnings(const std::vector<Message>& warnings);

}  // namespace homcert::cli
