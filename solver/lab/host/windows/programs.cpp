#include "solver/lab/host/programs.hpp"

#include <algorithm>
#include <thread>

#include "common/format/errors.hpp"
#include "common/platform/signals.hpp"
#include "solver/lab/host/windows/child.hpp"

// It needs windows.h before it.
#include <shellapi.h>

namespace homcert::lab {
namespace {

using windows::Handle;

constexpr DWORD pipe_bytes = 1 << 16;

struct Pipe {
  Handle reading, writing;

  Pipe() {
    HANDLE from = nullptr, to = nullptr;
    if (CreatePipe(&from, &to, nullptr, pipe_bytes) == 0) throw InputError("the system has no pipe to spare");
    reading.reset(from);
    writing.reset(to);
  }
};

void feed(Handle pipe, std::string_view input) {
  for (DWORD sent = 0; !input.empty(); input.remove_prefix(sent)) {
    const auto size = static_cast<DWORD>(std::min<size_t>(input.size(), pipe_bytes));
    if (WriteFile(pipe.get(), input.data(), size, &sent, nullptr) == 0) return;
  }
}

void stop_when_asked(const Child& child, const std::atomic<bool>& stop) {
  constexpr DWORD milliseconds_between_looks = 50;
  while (!child.ends_within(milliseconds_between_looks)) {
    if (stop) child.stop();
  }
}

}  // namespace

int run_program(const std::string& path, const std::vector<std::string>& arguments, std::string_view input,
                const std::function<void(std::string_view)>& on_output, const std::atomic<bool>* stop) {
  Pipe to_child, from_child;
  const Child child(path, arguments, {to_child.reading.get(), from_child.writing.get(), GetStdHandle(STD_ERROR_HANDLE)},
                    stop == nullptr);
  to_child.reading.reset();
  from_child.writing.reset();
  const std::jthread feeder(feed, std::move(to_child.writing), input);
  std::jthread stopper;
  if (stop != nullptr) stopper = std::jthread(stop_when_asked, std::cref(child), std::cref(*stop));

  // It closes before the threads are waited for, so that a child which nobody hears any more does not wait for ever.
  const Handle output = std::move(from_child.reading);
  std::string block(pipe_bytes, '\0');
  for (DWORD size = 0; ReadFile(output.get(), block.data(), pipe_bytes, &size, nullptr) != 0;) {
    on_output({block.data(), size});
  }
  return child.exit_code();
}

// No program can take another's place, so this one waits, and leaves Ctrl-C to the child.
int become_program(const std::string& path, const std::vector<std::string>& arguments) {
  hold_signals_until_exit();
  const std::array streams{GetStdHandle(STD_INPUT_HANDLE), GetStdHandle(STD_OUTPUT_HANDLE),
                           GetStdHandle(STD_ERROR_HANDLE)};
  return Child(path, arguments, streams, true).exit_code();
}

bool open_browser(const std::string& address) {
  const HINSTANCE result =
      ShellExecuteW(nullptr, L"open", windows::wide(address).c_str(), nullptr, nullptr, SW_SHOWNORMAL);
  return reinterpret_cast<INT_PTR>(result) > 32;  // the smaller ones are its errors
}

}  // namespace homcert::lab
