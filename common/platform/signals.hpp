// Ctrl-C and its like.
#pragma once

#include <any>

namespace homcert {

// While one lives, they wait. The process must have no other thread that takes them.
class HeldSignals {
 public:
  HeldSignals();
  HeldSignals(const HeldSignals&) = delete;
  HeldSignals& operator=(const HeldSignals&) = delete;
  ~HeldSignals();

 private:
  std::any before_;
};

// For a program's last step. Whoever stops it can then tell from its exit code whether the outputs appeared.
void hold_signals_until_exit();

// While one lives, they only end wait(). It must be made before any other thread starts.
class AwaitedSignals {
 public:
  AwaitedSignals();
  AwaitedSignals(const AwaitedSignals&) = delete;
  AwaitedSignals& operator=(const AwaitedSignals&) = delete;
  ~AwaitedSignals();

  void wait() const;

 private:
  std::any awaited_;
};

}  // namespace homcert
