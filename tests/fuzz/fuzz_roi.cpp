// ImageJ's ROIs, alone or in a zip archive.
#include "tests/fuzz/painted_outlines.hpp"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  fuzz_outlines(bytes.starts_with("PK") ? homcert::read_roi_set : homcert::read_roi, bytes);
  return 0;
}
