#include "common/platform/loopback.hpp"

#include <arpa/inet.h>
#include <fcntl.h>
#include <sys/socket.h>
#include <unistd.h>

#include <cerrno>

namespace homcert {

std::optional<ListeningSocket> listen_on_loopback(uint16_t port, int most_waiting) {
  const int listener = socket(AF_INET, SOCK_STREAM, 0), yes = 1;
  if (listener < 0) return std::nullopt;
  sockaddr_in address{};
  address.sin_family = AF_INET;
  address.sin_port = htons(port);
  address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  auto* general = reinterpret_cast<sockaddr*>(&address);
  socklen_t size = sizeof address;
  if (fcntl(listener, F_SETFD, FD_CLOEXEC) == 0 &&
      setsockopt(listener, SOL_SOCKET, SO_REUSEADDR, &yes, sizeof yes) == 0 && bind(listener, general, size) == 0 &&
      listen(listener, most_waiting) == 0 && getsockname(listener, general, &size) == 0) {
    return ListeningSocket{listener, ntohs(address.sin_port)};
  }
  const int cause = errno;
  close(listener);
  errno = cause;
  return std::nullopt;
}

void close_socket(intptr_t handle) { close(static_cast<int>(handle)); }

}  // namespace homcert
