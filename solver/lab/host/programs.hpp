// Finds our other programs, and runs them.
#pragma once

#include <atomic>
#include <functional>
#include <string>
#include <string_view>
#include <vector>

namespace homcert::lab {

// Beside this program, or else on PATH. Throws InputError if there is none.
std::string find_program(const std::string& program);

// The shortest way to name it in a command: its bare name if PATH leads to it.
std::string name_in_commands(const std::string& program);

// Returns its exit code, which is 2 also when it was killed. With `stop`, Ctrl-C does not reach it, and it is ended
// with all that it started once that is set. Several threads may call this. Throws InputError if it cannot start.
int run_program(const std::string& path, const std::vector<std::string>& arguments, std::string_view input,
                const std::function<void(std::string_view)>& on_output, const std::atomic<bool>* stop = nullptr);

// That program takes this one's place. If this returns, then with its exit code. Throws InputError if it cannot start.
int become_program(const std::string& path, const std::vector<std::string>& arguments);

// Does not wait for the browser. False if this system has no program to open one.
bool open_browser(const std::string& address);

}  // namespace homcert::lab
