// Other programs, started without a shell.
#pragma once

#include <atomic>
#include <functional>
#include <string>
#include <vector>

namespace homcert::view {

struct Finished {
  int exit_code = 2;  // also when it was killed
  std::string output;
};

// Gives each line of its standard error to `on_error_line` as it comes. Ends it, with all that it started, once `stop`
// is set. Throws InputError if it cannot start.
Finished run_child(std::vector<std::string> words, const std::atomic<bool>& stop,
                   const std::function<void(const std::string&)>& on_error_line);

// Does not wait for the browser. False if this system has no program to open one.
bool open_browser(const std::string& address);

}  // namespace homcert::view
