#include "common/platform/signals.hpp"

#include <csignal>

namespace homcert {
namespace {

// Returns those that were held before.
sigset_t hold_signals() {
  sigset_t held, before;
  sigemptyset(&held);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP, SIGQUIT}) sigaddset(&held, signal);
  pthread_sigmask(SIG_BLOCK, &held, &before);
  return before;
}

}  // namespace

HeldSignals::HeldSignals() : before_(hold_signals()) {}
HeldSignals::~HeldSignals() { pthread_sigmask(SIG_SETMASK, std::any_cast<sigset_t>(&before_), nullptr); }
void hold_signals_until_exit() { hold_signals(); }

// Threads that start later inherit the mask, so only sigwait sees these.
AwaitedSignals::AwaitedSignals() {
  sigset_t& signals = awaited_.emplace<sigset_t>();
  sigemptyset(&signals);
  for (const int signal : {SIGINT, SIGTERM, SIGHUP}) {
    // A script's background job comes with SIGINT ignored. Only nohup means it.
    if (std::signal(signal, SIG_DFL) == SIG_IGN && signal == SIGHUP) {
      std::signal(signal, SIG_IGN);
    } else {
      sigaddset(&signals, signal);
    }
  }
  pthread_sigmask(SIG_BLOCK, &signals, nullptr);
}

AwaitedSignals::~AwaitedSignals() { pthread_sigmask(SIG_UNBLOCK, std::any_cast<sigset_t>(&awaited_), nullptr); }

void AwaitedSignals::wait() const {
  int signal = 0;
  sigwait(std::any_cast<sigset_t>(&awaited_), &signal);
}

}  // namespace homcert
