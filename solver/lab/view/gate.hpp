// Who may speak to the view. The token keeps out the machine's other users. Host and Origin keep out other pages in
// the user's own browser, even those whose name has been pointed at 127.0.0.1.
#pragma once

#include "solver/lab/view/http.hpp"

namespace homcert::view {

class Gate {
 public:
  // Draws a new token. Throws InputError if the system has no random numbers.
  explicit Gate(uint16_t port);

  std::string address() const;
  std::optional<HttpReply> refusal(const HttpRequest& request) const;
  std::string cookie() const;  // the value of Set-Cookie

 private:
  bool is_token(const std::string& offered) const;

  uint16_t port_;
  std::string token_;
};

}  // namespace homcert::view
