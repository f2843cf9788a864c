// A certificate file as it lies on disk: the plain encoding, or a damaged zstd frame.
#include "tests/fuzz/certificate_fuzzing.hpp"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  homcert::fuzzing::check_certificate({reinterpret_cast<const char*>(data), size});
  return 0;
}
