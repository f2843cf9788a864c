// Images as their files store them, with channel, slice and frame kept apart.
#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

#include "common/image/file_bytes.hpp"
#include "common/image/revision.hpp"

namespace homcert {

using Samples =
    std::variant<std::span<const uint8_t>, std::span<const int8_t>, std::span<const uint16_t>, std::span<const int16_t>,
                 std::span<const uint32_t>, std::span<const int32_t>, std::span<const uint64_t>,
                 std::span<const int64_t>, std::span<const float>, std::span<const double>>;

// One channel of one frame, in C order.
struct Stack {
  std::vector<size_t> shape;  // {height, width}, or {depth, height, width} with depth above 1
  Samples samples;
  std::shared_ptr<const void> owner;  // keeps `samples` alive
};

// Consecutive rows of one slice.
struct Rows {
  size_t top = 0, count = 0;

  size_t end() const { return top + count; }
};

// Some rows of a slice of it, as a flat stack. Nothing is copied.
inline Stack rows_of(const Stack& stack, size_t slice, Rows rows) {
  const size_t width = stack.shape.back(), height = stack.shape[stack.shape.size() - 2];
  const auto cut = [&](auto samples) -> Samples {
    return samples.subspan((slice * height + rows.top) * width, rows.count * width);
  };
  return {{rows.count, width}, std::visit(cut, stack.samples), stack.owner};
}

// Micrometres a pixel.
struct Calibration {
  double x = 0;
  double y = 0;
  std::optional<double> z;
  bool screen_resolution = false;  // or a placeholder: almost surely not the microscope's
};

struct ImageInfo {
  std::string format;       // for people, such as "ImageJ TIFF"
  std::string sample_type;  // likewise, such as "12-bit unsigned"
  size_t width = 0, height = 0, depth = 1, channels = 1, frames = 1;
  std::vector<std::string> channel_names;  // empty, or one for each channel; untrusted text
  // A colour image that is all grey. It has one channel, which may also be read as 1 or 2, so that
  // a recipe for the green of a series does not fail on the one image that is blank.
  bool equal_colours = false;
  std::optional<Calibration> calibration;
  std::vector<Message> warnings;
  std::vector<Revision> revisions;
  std::string series_name;  // untrusted text; may be empty
  // Bit c is set if colour c of a display table, as green in Green, equals the index. Then channel c is the index too.
  unsigned index_colours = 0;
  // The true replicate that this series belongs to, as the number of its first series, from 1. Series share one if
  // they are its detectors, phases, angles or the like. Then `parts` says so, and otherwise it is empty.
  uint64_t acquisition = 1;
  Message parts = {};
};

class Image {
 public:
  virtual ~Image() = default;
  virtual const ImageInfo& info() const = 0;
  // Both count from 0.
  virtual Stack read(size_t channel, size_t frame) const = 0;
  // The same pixels a few at a time, for an image that is too large to hold.
  virtual Stack read_rows(size_t channel, size_t slice, size_t frame, Rows rows) const {
    return rows_of(read(channel, frame), slice, rows);
  }
  // Where the colours come from a table, the index into it.
  virtual std::optional<Stack> read_indices(size_t /*frame*/) const { return {}; }
};

// What the user says of a file.
struct Selection {
  uint64_t series = 0;  // counted from 1; 0 is the only one
  std::string axes;     // replaces the file's own account of its planes
};

// True for each format that open_image reads, or can name as one that it does not read.
bool looks_like_image(std::string_view bytes);

// These and Image::read throw InputError or LimitError, naming the file and the cause.
std::unique_ptr<Image> open_image(const FileBytes& file, const Selection& selection = {});
std::unique_ptr<Image> open_slices(const std::string& folder, const std::vector<FileBytes>& slices,
                                   const Selection& selection = {});

// The image files of a folder, in natural order.
std::vector<FileBytes> read_slices(const std::string& folder);

}  // namespace homcert
