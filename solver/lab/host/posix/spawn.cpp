#include "solver/lab/host/posix/spawn.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>

#include <algorithm>
#include <cerrno>
#include <csignal>

#include "common/platform/posix/environment.hpp"

namespace homcert::lab {

pid_t spawn(std::vector<std::string> words, Streams streams, ProcessGroup group) {
  std::vector<char*> argv(words.size() + 1);
  std::ranges::transform(words, argv.begin(), [](std::string& word) { return word.data(); });
  posix_spawn_file_actions_t actions;
  posix_spawn_file_actions_init(&actions);
  for (const auto& [stream, from] :
       {std::pair(STDIN_FILENO, streams.input), {STDOUT_FILENO, streams.output}, {STDERR_FILENO, streams.errors}}) {
    if (from == no_stream) posix_spawn_file_actions_addopen(&actions, stream, "/dev/null", O_RDWR, 0);
    if (from != no_stream && from != stream) posix_spawn_file_actions_adddup2(&actions, from, stream);
  }

  // The signals that this process holds back or ignores are the child's own affair.
  sigset_t none, usual;
  sigemptyset(&none);
  sigemptyset(&usual);
  sigaddset(&usual, SIGPIPE);
  posix_spawnattr_t attributes;
  posix_spawnattr_init(&attributes);
  posix_spawnattr_setsigmask(&attributes, &none);
  posix_spawnattr_setsigdefault(&attributes, &usual);
  posix_spawnattr_setflags(&attributes, POSIX_SPAWN_SETSIGMASK | POSIX_SPAWN_SETSIGDEF |
                                            (group == ProcessGroup::its_own ? POSIX_SPAWN_SETPGROUP : 0));
  pid_t child = 0;
  const int cause = posix_spawnp(&child, argv[0], &actions, &attributes, argv.data(), environment());
  posix_spawnattr_destroy(&attributes);
  posix_spawn_file_actions_destroy(&actions);
  errno = cause;
  return cause == 0 ? child : -1;
}

int exit_code_of(pid_t child) {
  int status = 0;
  while (waitpid(child, &status, 0) < 0) {
    if (errno != EINTR) return 2;
  }
  return WIFEXITED(status) ? std::min(WEXITSTATUS(status), 2) : 2;
}

}  // namespace homcert::lab
