// ImageJ's ROIs, alone or in a zip archive.
#include "tests/fuzz/painted_outlines.hpp"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string_view bytes(reinterpret_cast<const char*>(data), size);
  const auto read_one = [](std::string_view file, homcert::Outlines& outlines) { homcert::read_roi(file, outlines); };
  fuzz_outlines(bytes.starts_with("PK") ? homcert::read_roi_set : +read_one, bytes);
  return 0;
}
