// ND2 files.
#include "tests/fuzz/series_fuzzing.hpp"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size > 0 && data[0] == 0xDA) homcert::fuzzing::read_each_series(data, size);
  return 0;
}
