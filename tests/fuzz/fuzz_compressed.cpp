// What a compressed certificate holds. It is wrapped in a sound frame here, since a fuzzer would
// never get past the checksum.
#include <zstd.h>

#include <memory>

#include "tests/fuzz/certificate_fuzzing.hpp"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::unique_ptr<ZSTD_CCtx, decltype(&ZSTD_freeCCtx)> context(ZSTD_createCCtx(), ZSTD_freeCCtx);
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_checksumFlag, 1);
  ZSTD_CCtx_setParameter(context.get(), ZSTD_c_compressionLevel, 1);
  std::string frame(ZSTD_compressBound(size), '\0');
  const size_t length = ZSTD_compress2(context.get(), frame.data(), frame.size(), data, size);
  if (ZSTD_isError(length) != 0) std::abort();
  frame.resize(length);
  homcert::fuzzing::check_certificate(frame);
  return 0;
}
