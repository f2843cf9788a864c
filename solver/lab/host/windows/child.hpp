// Starts another program, without a shell.
#pragma once

#include <array>
#include <string>
#include <vector>

#include "common/platform/windows/calls.hpp"

namespace homcert::lab {

// It ends, with those of our programs that it has started, when this object or this process does.
class Child {
 public:
  // `streams` become its standard input, output and errors. Throws InputError.
  Child(const std::string& path, const std::vector<std::string>& arguments, const std::array<HANDLE, 3>& streams,
        bool hears_ctrl_c);

  bool ends_within(DWORD milliseconds) const;
  // Waits for it. 2 also when it was killed.
  int exit_code() const;
  // But not while its outputs are appearing.
  void stop() const;

 private:
  windows::Handle job_, process_;
};

}  // namespace homcert::lab
