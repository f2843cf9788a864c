// Applies a rule to every degree. The degrees do not depend on each other, and so can be checked
// side by side.
#pragma once

#include "checker/rules/rules.hpp"
#include "common/format/parallel.hpp"

namespace homcert::checker {

struct Threaded : Context {
  size_t threads;
};

void check_identities(const Threaded& context, const std::vector<Identity>& identities, Held& held);

// Applies all the rules for a step's field, and returns the power of δh₀ that is zero. Afterwards
// the complex has the critical cells. After a compact step, or any step of a barcode, it has their
// d' too. Otherwise its d is stale, and the caller must put the step's own d' in its place.
size_t cancel_pairs(const Threaded& context, FilteredComplex& filtered, Step& step, bool is_barcode,
                    Held& held);

}  // namespace homcert::checker
