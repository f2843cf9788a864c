// The steps between a file's pixels and the threshold.
#pragma once

#include "common/recipe/filters/settings.hpp"
#include "common/recipe/raster.hpp"

namespace homcert {

// The passes that rows of keys.cpp name. The median, the Gaussian and the top-hat share one, band by band.
Stack subtract_background(const Stack& stack, const Filters& filters, size_t threads);
Stack smooth(const Stack& stack, const Filters& filters, size_t threads);
Stack sharpen(const Stack& stack, const Filters& filters, size_t threads);

// On each slice by itself. The result is the same with any number of threads; 0 is one for each core.
Stack apply_filters(Stack stack, const Filters& filters, size_t threads = 1);

// The same pixels. Unless the raster is held, they are filtered when they are asked for.
Raster apply_filters(const Raster& raster, const Filters& filters, size_t threads = 1);

}  // namespace homcert
