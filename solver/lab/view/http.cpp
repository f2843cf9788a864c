// libmicrohttpd holds a request's head in a fixed amount of memory, and hands over its body in parts.
#include "solver/lab/view/http.hpp"

#include <microhttpd.h>

#include <cerrno>
#include <cstdlib>
#include <cstring>
#include <memory>
#include <sstream>

#include "common/format/errors.hpp"
#include "common/platform/loopback.hpp"

namespace homcert::view {
namespace {

constexpr unsigned most_connections = 64, idle_seconds = 60;
constexpr size_t stack_bytes = 8 << 20;  // macOS would give a sixteenth of this

std::optional<std::string> value_of(MHD_Connection* connection, MHD_ValueKind kind, const std::string& name) {
  const char* value = MHD_lookup_connection_value(connection, kind, name.c_str());
  return value == nullptr ? std::nullopt : std::optional<std::string>(value);
}

// Other programs on this host leave cookies that the library's own parser gives up on. A browser lets none of them hold
// a semicolon, so to split at those is enough.
std::vector<std::string> cookies_named(MHD_Connection* connection, const std::string& name) {
  std::istringstream header(value_of(connection, MHD_HEADER_KIND, "Cookie").value_or(""));
  std::vector<std::string> values;
  for (std::string cookie; std::getline(header >> std::ws, cookie, ';');) {
    if (cookie.starts_with(name + '=')) values.push_back(cookie.substr(name.size() + 1));
  }
  return values;
}

MHD_Result send_reply(MHD_Connection* connection, HttpReply reply) {
  MHD_Response* response = MHD_create_response_from_buffer(reply.body.size(), reply.body.data(), MHD_RESPMEM_MUST_COPY);
  if (response == nullptr) return MHD_NO;
  reply.headers.insert(reply.headers.end(), {{"Content-Type", reply.type},
                                             {"Cache-Control", "no-store"},
                                             {"Cross-Origin-Resource-Policy", "same-origin"},
                                             {"Referrer-Policy", "same-origin"},
                                             {"X-Content-Type-Options", "nosniff"},
                                             {"X-Frame-Options", "DENY"}});
  for (const auto& [name, value] : reply.headers) MHD_add_response_header(response, name.c_str(), value.c_str());
  const MHD_Result queued = MHD_queue_response(connection, reply.status, response);
  MHD_destroy_response(response);
  return queued;
}

std::optional<HttpReply> refuse_body(MHD_Connection* connection) {
  if (value_of(connection, MHD_HEADER_KIND, "Transfer-Encoding")) {
    return text_reply(411, "A request must give its length in advance.");
  }
  const std::string length = value_of(connection, MHD_HEADER_KIND, "Content-Length").value_or("0");
  if (std::strtoull(length.c_str(), nullptr, 10) <= most_body_bytes) return std::nullopt;
  return text_reply(413, "A request may have at most " + std::to_string(most_body_bytes) + " bytes.");
}

// It is called with a request's head, then with each part of its body, and then once more.
MHD_Result on_request(void* owner, MHD_Connection* connection, const char* path, const char* method,
                      const char* /*version*/, const char* part, size_t* part_size, void** state) try {
  const auto& server = *static_cast<const HttpServer*>(owner);
  auto* request = static_cast<HttpRequest*>(*state);
  if (request == nullptr) {
    *state = request = new HttpRequest{method,
                                       path,
                                       value_of(connection, MHD_HEADER_KIND, "Host"),
                                       value_of(connection, MHD_HEADER_KIND, "Origin"),
                                       value_of(connection, MHD_GET_ARGUMENT_KIND, "token"),
                                       cookies_named(connection, cookie_name(server.port()))};
    std::optional<HttpReply> refusal = server.handlers().screen(*request);
    if (!refusal) refusal = refuse_body(connection);
    return refusal ? send_reply(connection, std::move(*refusal)) : MHD_YES;
  }
  if (*part_size != 0) {
    request->body.append(part, std::exchange(*part_size, 0));
    return request->body.size() <= most_body_bytes ? MHD_YES : MHD_NO;
  }
  // The time that a large stack takes is no idleness of the browser's.
  MHD_set_connection_option(connection, MHD_CONNECTION_OPTION_TIMEOUT, 0U);
  HttpReply reply = server.handlers().answer(*request);
  MHD_set_connection_option(connection, MHD_CONNECTION_OPTION_TIMEOUT, idle_seconds);
  return send_reply(connection, std::move(reply));
} catch (const std::exception&) {
  return MHD_NO;  // closes the connection; nothing may be thrown through C
}

void on_completed(void* /*owner*/, MHD_Connection* /*connection*/, void** state, MHD_RequestTerminationCode /*why*/) {
  delete static_cast<HttpRequest*>(std::exchange(*state, nullptr));
}

}  // namespace

HttpServer::HttpServer(uint16_t port) {
  const std::optional<ListeningSocket> listener = listen_on_loopback(port, most_connections);
  if (!listener) {
    const std::string cause = std::strerror(errno);
    throw InputError("cannot listen on port " + std::to_string(port) + ": " + cause + "; choose another with --port");
  }
  socket_ = listener->handle;
  port_ = listener->port;
}

void HttpServer::start(Handlers handlers) {
  handlers_ = std::move(handlers);
  // clang-format off
  daemon_ = MHD_start_daemon(MHD_USE_THREAD_PER_CONNECTION | MHD_USE_AUTO_INTERNAL_THREAD | MHD_USE_ITC,
                             0, nullptr, nullptr, on_request, this,
                             MHD_OPTION_LISTEN_SOCKET, static_cast<MHD_socket>(socket_),
                             MHD_OPTION_NOTIFY_COMPLETED, on_completed, nullptr,
                             MHD_OPTION_CONNECTION_MEMORY_LIMIT, most_header_bytes,
                             MHD_OPTION_CONNECTION_LIMIT, most_connections,
                             MHD_OPTION_CONNECTION_TIMEOUT, idle_seconds,
                             MHD_OPTION_THREAD_STACK_SIZE, stack_bytes,
                             MHD_OPTION_END);
  // clang-format on
  if (daemon_ == nullptr) throw InputError("cannot start the HTTP server");
}

HttpServer::~HttpServer() {
  if (daemon_ == nullptr) {
    close_socket(socket_);
  } else {
    MHD_stop_daemon(daemon_);  // which closes the socket
  }
}

}  // namespace homcert::view
