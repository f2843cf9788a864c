// A small HTTP server on the loopback address. Only http.cpp knows the library.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <utility>
#include <vector>

struct MHD_Daemon;

namespace homcert::view {

constexpr size_t most_body_bytes = 1 << 20, most_header_bytes = 64 << 10;

struct HttpRequest {
  std::string method, path;
  std::optional<std::string> host, origin;
  std::optional<std::string> token;  // from the address
  std::vector<std::string> cookies;  // the values of all that have the name of this port's
  std::string body;
};

struct HttpReply {
  unsigned status = 200;
  std::string type, body;
  std::vector<std::pair<std::string, std::string>> headers;
};

inline HttpReply text_reply(unsigned status, const std::string& text) {
  return {status, "text/plain; charset=utf-8", text + '\n'};
}

// A browser sends a host's cookies to all its ports, so each view needs a name of its own.
inline std::string cookie_name(uint16_t port) { return "homcert-" + std::to_string(port); }

class HttpServer {
 public:
  // Both are called from many threads. `screen` sees a request before its body is read, and may refuse it.
  struct Handlers {
    std::function<std::optional<HttpReply>(const HttpRequest&)> screen;
    std::function<HttpReply(const HttpRequest&)> answer;
  };

  // Takes the port, or a free one for 0. These two throw InputError.
  explicit HttpServer(uint16_t port);
  void start(Handlers handlers);

  HttpServer(const HttpServer&) = delete;
  HttpServer& operator=(const HttpServer&) = delete;
  // Waits for the answers that are being worked out.
  ~HttpServer();

  uint16_t port() const { return port_; }
  const Handlers& handlers() const { return handlers_; }

 private:
  intptr_t socket_ = -1;
  uint16_t port_ = 0;
  Handlers handlers_;
  MHD_Daemon* daemon_ = nullptr;
};

}  // namespace homcert::view
