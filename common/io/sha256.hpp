#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <string_view>

namespace homcert {

// 64 lower-case hexadecimal digits.
std::string sha256(std::string_view bytes);

// The same, piece by piece. A copy goes on from where the original stood.
class Sha256 {
 public:
  Sha256();
  void add(std::string_view bytes);
  std::string digest() const;  // of all that was added so far

 private:
  std::array<uint32_t, 28> state_{};  // OpenSSL's, whose header stays private
};

}  // namespace homcert
