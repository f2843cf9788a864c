// Windows tells of Ctrl-C, and of a window that is being closed, by calling handlers on a new thread, the latest first.
// After the last of them it ends the process.
#include "common/platform/signals.hpp"

#include "common/platform/windows/calls.hpp"

namespace homcert {
namespace {

BOOL WINAPI wait_until_undisturbed(DWORD /*event*/) {
  WaitForSingleObject(windows::undisturbed_mutex(GetCurrentProcessId()).release(), INFINITE);
  return FALSE;
}

HANDLE own_mutex() {
  static const HANDLE mutex = [] {
    SetConsoleCtrlHandler(wait_until_undisturbed, TRUE);
    return windows::undisturbed_mutex(GetCurrentProcessId()).release();
  }();
  return mutex;
}

HANDLE ending_event() {
  static const HANDLE event = CreateEventW(nullptr, TRUE, FALSE, nullptr);
  return event;
}

BOOL WINAPI note_ending(DWORD event) {
  if (WaitForSingleObject(ending_event(), 0) == WAIT_OBJECT_0) return FALSE;
  SetEvent(ending_event());
  // When its window is closed, a program has some seconds to save its work, but only until this returns.
  if (event != CTRL_C_EVENT && event != CTRL_BREAK_EVENT) Sleep(INFINITE);
  return TRUE;
}

}  // namespace

HeldSignals::HeldSignals() { hold_signals_until_exit(); }
HeldSignals::~HeldSignals() { ReleaseMutex(own_mutex()); }
void hold_signals_until_exit() { WaitForSingleObject(own_mutex(), INFINITE); }

AwaitedSignals::AwaitedSignals() {
  own_mutex();  // so that its handler comes after this one
  SetConsoleCtrlHandler(note_ending, TRUE);
}

// The handler stays, since to remove it would wait for one that sleeps. A second Ctrl-C passes it by.
AwaitedSignals::~AwaitedSignals() = default;

void AwaitedSignals::wait() const { WaitForSingleObject(ending_event(), INFINITE); }

}  // namespace homcert
