#include "common/platform/loopback.hpp"

#include <winsock2.h>

#include <cerrno>

namespace homcert {

std::optional<ListeningSocket> listen_on_loopback(uint16_t port, int most_waiting) {
  WSADATA started{};
  WSAStartup(MAKEWORD(2, 2), &started);
  const SOCKET listener =
      WSASocketW(AF_INET, SOCK_STREAM, 0, nullptr, 0, WSA_FLAG_OVERLAPPED | WSA_FLAG_NO_HANDLE_INHERIT);
  sockaddr_in address{};
  address.sin_family = AF_INET;
  address.sin_port = htons(port);
  address.sin_addr.s_addr = htonl(INADDR_LOOPBACK);
  auto* general = reinterpret_cast<sockaddr*>(&address);
  int size = sizeof address;
  // Or another user's program could take the same port, and with it the requests.
  const BOOL yes = TRUE;
  if (setsockopt(listener, SOL_SOCKET, SO_EXCLUSIVEADDRUSE, reinterpret_cast<const char*>(&yes), sizeof yes) == 0 &&
      bind(listener, general, size) == 0 && listen(listener, most_waiting) == 0 &&
      getsockname(listener, general, &size) == 0) {
    return ListeningSocket{static_cast<intptr_t>(listener), ntohs(address.sin_port)};
  }
  closesocket(listener);
  errno = EACCES;  // the C library has no words for a port that is taken
  return std::nullopt;
}

void close_socket(intptr_t handle) { closesocket(static_cast<SOCKET>(handle)); }

}  // namespace homcert
