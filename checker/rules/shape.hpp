// Check `shape` (spec, section 6.1). These also reduce every value, so that from here on an entry
// is stored exactly when it is not zero in the ring.
#pragma once

#include "checker/rules/ring.hpp"
#include "common/format/certificate.hpp"

namespace homcert::checker {

void admit_complex(const Ring& ring, ChainComplex& complex);
void admit_maps(const Ring& ring, const Cells& before, Step& step);

}  // namespace homcert::checker
