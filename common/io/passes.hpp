// Lets whoever waits on this thread hear how far each pass over a large image has come.
#pragma once

#include <functional>
#include <utility>

namespace homcert {

class PassListener {
 public:
  using Hear = std::function<void(size_t pass, double share)>;  // passes are counted from 1

  explicit PassListener(Hear hear) : hear_(std::move(hear)), outer_(std::exchange(current, this)) {}
  PassListener(const PassListener&) = delete;
  PassListener& operator=(const PassListener&) = delete;
  ~PassListener() { current = outer_; }

  // A share that is not above the last belongs to a new pass.
  static void tell(double share) {
    if (current == nullptr) return;
    if (share <= std::exchange(current->share_, share)) ++current->pass_;
    current->hear_(current->pass_, share);
  }

 private:
  static inline thread_local PassListener* current = nullptr;

  Hear hear_;
  PassListener* outer_;
  size_t pass_ = 1;
  double share_ = 0;
};

}  // namespace homcert
