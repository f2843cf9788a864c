// Pipes and sockets that the programs we start do not inherit. Linux makes them so. Elsewhere they are marked a moment
// later, and a program that another thread starts in between holds one open until it ends.
#pragma once

#include <fcntl.h>
#include <sys/socket.h>
#include <unistd.h>

#include <array>

namespace homcert {

inline void close_on_exec(int descriptor) { fcntl(descriptor, F_SETFD, FD_CLOEXEC); }

// These two return false, with errno set, if they fail.
inline bool open_pipe(std::array<int, 2>& ends) {
#if defined(__linux__) && !defined(HOMCERT_FALLBACKS)
  return pipe2(ends.data(), O_CLOEXEC) == 0;
#else
  if (pipe(ends.data()) != 0) return false;
  for (const int end : ends) close_on_exec(end);
  return true;
#endif
}

inline bool open_socket_pair(std::array<int, 2>& ends) {
#if defined(__linux__) && !defined(HOMCERT_FALLBACKS)
  return socketpair(AF_UNIX, SOCK_STREAM | SOCK_CLOEXEC, 0, ends.data()) == 0;
#else
  if (socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) != 0) return false;
  for (const int end : ends) close_on_exec(end);
  return true;
#endif
}

// As send(), but a reader that has gone is an error and not a SIGPIPE.
inline ssize_t send_quietly(int socket, const char* bytes, size_t size) {
#ifdef SO_NOSIGPIPE
  const int on = 1;
  if (setsockopt(socket, SOL_SOCKET, SO_NOSIGPIPE, &on, sizeof on) != 0) return -1;
  return send(socket, bytes, size, 0);
#else
  return send(socket, bytes, size, MSG_NOSIGNAL);
#endif
}

}  // namespace homcert
