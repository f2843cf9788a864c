// NeuronJ's tracings.
#include "tests/fuzz/painted_outlines.hpp"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  fuzz_outlines(homcert::read_tracing, {reinterpret_cast<const char*>(data), size});
  return 0;
}
