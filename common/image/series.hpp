// Choosing one of the images of a file (--series).
#pragma once

#include <cstdint>

#include "common/image/decoder.hpp"

namespace homcert::image {

// `asked` counts from 1, and 0 means the only one. Throws a SelectionError that lists what there is.
void choose_series(Decoder& decoder, uint64_t asked);

}  // namespace homcert::image
