// Which stored plane is which channel, slice and frame, and the user's own account of it (--axes).
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace homcert::image {

struct PlaneOrder {
  size_t channels = 1;
  size_t depth = 1;
  size_t frames = 1;
  std::string order = "CZT";  // the axis that varies fastest comes first; one of length 1 may be left out

  size_t& length(char axis) { return axis == 'C' ? channels : axis == 'T' ? frames : depth; }
  size_t length(char axis) const { return axis == 'C' ? channels : axis == 'T' ? frames : depth; }
  uint64_t planes() const;
  size_t plane(size_t channel, size_t slice, size_t frame) const;
};

// Such as "TZC2YX": letters, slowest first, and perhaps their lengths.
struct NamedAxes {
  struct Axis {
    char letter;      // C, Z or T
    uint64_t length;  // 0 if it is not given
  };
  std::vector<Axis> axes;  // all but Y and X
  size_t after_x = 0;      // how many of them lie within a pixel
  std::string text;        // in canonical form
};

std::optional<NamedAxes> parse_axes(std::string_view text);
NamedAxes require_axes(std::string_view text);  // throws SelectionError instead

// The planes of a source as an array, slowest axis first.
struct StoredShape {
  std::vector<uint64_t> lengths;
  size_t samples = 1;  // above 1 if the last axis is the samples of a pixel
};

// These throw SelectionError if the names do not fit.
PlaneOrder arrange_planes(const NamedAxes& named, const StoredShape& stored);
// For a source whose rows and columns are beyond doubt: only samples can come after X.
void require_pixel_axes(const NamedAxes& named, const StoredShape& stored);

}  // namespace homcert::image
