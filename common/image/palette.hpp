// Whether a colour table only displays a measurement, or is the picture itself (images.md, "Colour tables").
#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "common/image/revision.hpp"

namespace homcert::image {

struct Palette {
  using Colour = std::array<uint16_t, 3>;
  std::vector<Colour> colours;  // at least one
  unsigned bits = 8;            // of a colour: 8 or 16

  // Bit c is set if colour c of every entry is its index.
  unsigned index_colours() const;
  // Each index is shown as the grey of its own value, so there is nothing to decide.
  bool is_identity() const { return index_colours() == 0b111; }
  // For a file that does not say. Only the table counts, so that all slices of a volume are read alike.
  bool is_for_display() const;

  bool operator==(const Palette&) const = default;
};

Revision index_revision();

}  // namespace homcert::image
