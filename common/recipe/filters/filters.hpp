// The steps between a file's pixels and the threshold.
#pragma once

#include "common/image/image.hpp"
#include "common/recipe/filters/settings.hpp"

namespace homcert {

// The largest value along z. NaN only where every slice has NaN.
Stack project_max(const Stack& stack);

// On each slice by itself. The result is the same with any number of threads; 0 is one for each core.
Stack apply_filters(Stack stack, const Filters& filters, size_t threads = 1);

}  // namespace homcert
