#include "solver/lab/view/gate.hpp"

#include <openssl/crypto.h>

#include <algorithm>
#include <array>

#include "common/format/errors.hpp"
#include "common/platform/machine.hpp"

namespace homcert::view {

Gate::Gate(uint16_t port) : port_(port) {
  std::array<uint8_t, 16> random{};
  if (!fill_with_random_bytes(random)) throw InputError("the system gives no random numbers for a token");
  constexpr std::string_view digits = "0123456789abcdef";
  for (const uint8_t byte : random) token_ += {digits[byte / 16], digits[byte % 16]};
}

std::string Gate::address() const { return "http://127.0.0.1:" + std::to_string(port_) + "/?token=" + token_; }

std::string Gate::cookie() const { return cookie_name(port_) + '=' + token_ + "; Path=/; HttpOnly; SameSite=Strict"; }

bool Gate::is_token(const std::string& offered) const {
  return offered.size() == token_.size() && CRYPTO_memcmp(offered.data(), token_.data(), token_.size()) == 0;
}

std::optional<HttpReply> Gate::refusal(const HttpRequest& request) const {
  const std::string port = port_ == 80 ? "" : ':' + std::to_string(port_), host = request.host.value_or("");
  if (host != "127.0.0.1" + port && host != "localhost" + port) {
    return text_reply(403, "This view answers only as 127.0.0.1" + port + " or localhost" + port +
                               ". A tunnel must have that port at both ends.");
  }
  // A browser gives the Origin of all that can change something.
  const bool only_reads = request.method == "GET" || request.method == "HEAD";
  if (request.origin ? *request.origin != "http://" + host : !only_reads) {
    return text_reply(403, "This view answers only its own page.");
  }
  const std::vector<std::string> offered = request.token ? std::vector{*request.token} : request.cookies;
  if (std::ranges::any_of(offered, [&](const std::string& text) { return is_token(text); })) return std::nullopt;
  return text_reply(403, "Open the whole address that homcert view printed, with its token.");
}

}  // namespace homcert::view
