#include "common/io/sha256.hpp"

// The EVP interface to SHA-256 first loads providers and a configuration file, which takes longer than hashing a
// typical image.
#define OPENSSL_SUPPRESS_DEPRECATED
#include <openssl/sha.h>

#include <bit>

namespace homcert {

Sha256::Sha256() {
  SHA256_CTX context{};
  SHA256_Init(&context);
  state_ = std::bit_cast<decltype(state_)>(context);
}

void Sha256::add(std::string_view bytes) {
  auto context = std::bit_cast<SHA256_CTX>(state_);
  SHA256_Update(&context, bytes.data(), bytes.size());
  state_ = std::bit_cast<decltype(state_)>(context);
}

std::string Sha256::digest() const {
  auto context = std::bit_cast<SHA256_CTX>(state_);
  std::array<unsigned char, SHA256_DIGEST_LENGTH> bytes{};
  SHA256_Final(bytes.data(), &context);

  constexpr std::string_view digits = "0123456789abcdef";
  std::string text;
  for (const unsigned char byte : bytes) text += {digits[byte >> 4], digits[byte & 15]};
  return text;
}

std::string sha256(std::string_view bytes) {
  Sha256 hash;
  hash.add(bytes);
  return hash.digest();
}

}  // namespace homcert
