// Check `shape` (spec, section 6.1).
#include "checker/rules/rules.hpp"

namespace homcert::checker {
namespace {

// maps[k] goes from degree k + from_shift of `from` to degree k + to_shift of `to`.
void admit(const Ring& ring, const std::string& name, std::vector<Matrix>& maps, const Cells& from,
           size_t from_shift, const Cells& to, size_t to_shift) {
  const size_t count = from.size() - from_shift - to_shift;
  if (maps.size() != count) {
    throw Rejection("shape", name + " must list " + std::to_string(count) + " matrices");
  }
  for (size_t k = 0; k < count; ++k) {
    const uint64_t columns = from[k + from_shift];
    const uint64_t rows = to[k + to_shift];
    if (maps[k].width() > columns || maps[k].height() > rows) {
      throw Rejection("shape",
                      name + '[' + std::to_string(k) + "] does not fit in " + std::to_string(rows) +
                          " rows and " + std::to_string(columns) + " columns",
                      k + from_shift);
    }
    maps[k] = ring.reduced(std::move(maps[k]));
  }
}

}  // namespace

void admit_complex(const Ring& ring, ChainComplex& complex) {
  if (complex.cells.empty()) throw Rejection("shape", "a complex has at least one degree");
  admit(ring, "d", complex.d, complex.cells, 1, complex.cells, 0);
}

void admit_maps(const Ring& ring, const Cells& before, Step& step) {
  const Cells& after = step.result.cells;
  if (after.size() != before.size()) throw Rejection("shape", "a step keeps the number of degrees");
  admit_complex(ring, step.result);
  admit(ring, "f", step.f, before, 0, after, 0);
  admit(ring, "g", step.g, after, 0, before, 0);
  admit(ring, "h", step.h, before, 0, before, 1);
}

}  // namespace homcert::checker
