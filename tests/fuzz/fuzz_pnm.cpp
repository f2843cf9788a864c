// PBM, PGM and PPM files.
#include "tests/fuzz/image_fuzzing.hpp"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size > 0 && (data[0] == 'P' || data[0] == 0xEF)) homcert::fuzzing::read_image(data, size);
  return 0;
}
