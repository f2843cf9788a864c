#pragma once

#include <condition_variable>
#include <mutex>
#include <string>
#include <thread>

namespace homcert {

// After a second, keeps one line on standard error up to date, and wipes it at the end. Unless
// standard error is a terminal it writes nothing.
class Progress {
 public:
  explicit Progress(std::string stage);
  void set(std::string stage);

 private:
  void show(const std::stop_token& stop);

  std::mutex mutex_;
  std::condition_variable_any wake_;
  std::string stage_;
  std::jthread thread_;
};

}  // namespace homcert
