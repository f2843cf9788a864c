// Matrix Market and SMS: any bytes are refused, or give matrices that fit their cells. A byte 0x1c
// (ASCII's file separator) starts the next file.
#include <cstdlib>
#include <memory>

#include "common/text/complex_files.hpp"

namespace {

void require(bool condition) {
  if (!condition) std::abort();
}

void require_well_formed(const homcert::ChainComplex& complex) {
  require(complex.cells.size() == complex.d.size() + 1);
  for (size_t k = 0; k < complex.d.size(); ++k) {
    const homcert::Matrix& d = complex.d[k];
    require(d.height() <= complex.cells[k] && d.width() <= complex.cells[k + 1]);
    for (size_t j = 0; j < d.width(); ++j) {
      int64_t previous = -1;
      for (const auto entry : d.column(j)) {
        require(entry.row > previous && !entry.value.is_zero());
        previous = entry.row;
      }
    }
  }
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  std::vector<homcert::FileBytes> files;
  for (size_t start = 0, end = 0; end <= size; ++end) {
    if (end < size && data[end] != 0x1c) continue;
    files.push_back({"input", std::make_shared<std::string>(data + start, data + end)});
    start = end + 1;
  }
  for (const bool transpose : {false, true}) {
    try {
      const homcert::Subject subject = homcert::read_complex_files(files, transpose).subject;
      if (subject.kind == homcert::ComplexKind::matrices) require_well_formed(subject.matrices);
    } catch (const homcert::InputError&) {
    } catch (const homcert::LimitError&) {
    }
  }
  return 0;
}
