// Starts other programs, without a shell.
#pragma once

#include <sys/types.h>
#include <unistd.h>

#include <string>
#include <vector>

namespace homcert::lab {

constexpr int no_stream = -1;  // stands for /dev/null

// The descriptors that a child gets as its own.
struct Streams {
  int input = no_stream, output = no_stream, errors = STDERR_FILENO;
};

// In a group of its own, a child is out of reach of Ctrl-C, and can be ended with all that it has started.
enum class ProcessGroup { ours, its_own };

// The first word is a path, or a name on PATH. Returns -1, with errno set, if it fails.
pid_t spawn(std::vector<std::string> words, Streams streams, ProcessGroup group);

// Waits for the child. 2 also when it was killed.
int exit_code_of(pid_t child);

}  // namespace homcert::lab
