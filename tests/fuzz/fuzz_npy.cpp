// .npy files.
#include "tests/fuzz/image_fuzzing.hpp"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size > 0 && data[0] == 0x93) homcert::fuzzing::read_image(data, size);
  return 0;
}
