#pragma once

// The EVP interface to SHA-256 first loads providers and a configuration file, which takes longer than hashing a
// typical image.
#define OPENSSL_SUPPRESS_DEPRECATED
#include <openssl/crypto.h>
#include <openssl/evp.h>
#include <openssl/rand.h>
#include <openssl/sha.h>

#include "common/platform/on_demand.hpp"

namespace homcert {

HOMCERT_FROM(HOMCERT_LIBCRYPTO, CRYPTO_memcmp);
HOMCERT_FROM(HOMCERT_LIBCRYPTO, EVP_DecodeBlock);
HOMCERT_FROM(HOMCERT_LIBCRYPTO, EVP_EncodeBlock);
HOMCERT_FROM(HOMCERT_LIBCRYPTO, RAND_bytes);
HOMCERT_FROM(HOMCERT_LIBCRYPTO, SHA256_Final);
HOMCERT_FROM(HOMCERT_LIBCRYPTO, SHA256_Init);
HOMCERT_FROM(HOMCERT_LIBCRYPTO, SHA256_Update);

}  // namespace homcert
