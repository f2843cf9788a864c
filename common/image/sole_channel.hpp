// Colour pictures that hold just one marker, and so need no --channel (images.md, "One marker in colour").
#pragma once

#include <optional>
#include <string>

#include "common/image/image.hpp"

namespace homcert {

struct SoleChannel {
  Stack stack;
  std::string name;  // such as "channel 2 (green)"
  Revision revision;
};

// Nothing if the image is not red, green and blue, or if the user has a choice to make.
std::optional<SoleChannel> read_sole_channel(const Image& image, size_t frame);

}  // namespace homcert
