// The text of an OME-TIFF's XML.
#include "tests/fuzz/image_fuzzing.hpp"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  homcert::fuzzing::read_description(data, size);
  return 0;
}
