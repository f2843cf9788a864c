// Whole TIFF files: the chain of pages, LSM records and tifffile's descriptions too.
#include "tests/fuzz/image_fuzzing.hpp"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  if (size > 0 && (data[0] == 'I' || data[0] == 'M')) homcert::fuzzing::read_image(data, size);
  return 0;
}
