// The pixels of a TIFF's pages, through libtiff.
#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string_view>
#include <vector>

#include "common/image/libtiff_file.hpp"
#include "common/image/samples.hpp"

namespace homcert::image {

// What the pages of one image must have in common.
struct PageFormat {
  size_t width = 0;
  size_t height = 0;
  size_t samples = 1;  // in a pixel
  SampleType type;
  uint16_t photometric = 0;
  bool alpha = false;  // the last sample

  std::string text() const;
  bool operator==(const PageFormat&) const = default;
};

// A page, and how it is cut into chunks: strips or tiles.
struct TiffPage {
  PageFormat format;
  uint16_t compression = 0;
  bool tiled = false;
  bool planar = false;  // each sample has chunks of its own
  size_t chunk_width = 0;
  size_t chunk_height = 0;
  uint64_t least_file_bytes = 0;  // that could decode to this page

  size_t chunk_samples() const { return planar ? 1 : format.samples; }
  size_t row_bytes() const { return (chunk_width * chunk_samples() * format.type.bits + 7) / 8; }
  size_t across() const { return (format.width + chunk_width - 1) / chunk_width; }
  size_t down() const { return (format.height + chunk_height - 1) / chunk_height; }
};

class TiffPages {
 public:
  explicit TiffPages(std::string_view bytes) : bytes_(bytes), file_(bytes) {}

  // Makes the page at this offset the one that the other functions read.
  const TiffPage& select(uint64_t directory);

  // Writes one sample of every pixel.
  void read(size_t sample, uint8_t* out);

  // The same, for a plane that has no page: the one `plane` places after this page's own.
  void read_following(size_t plane, size_t sample, uint8_t* out) const;
  // Throws unless the file holds so many uncompressed planes end to end.
  void require_following(uint64_t planes) const;

  // Red, green and blue for each index.
  std::array<std::span<const uint16_t>, 3> palette() const;

 private:
  void decode_chunks(size_t sample_plane, uint8_t* out);
  void decode_ycbcr(uint8_t* out);

  std::string_view bytes_;
  LibtiffFile file_;
  uint64_t directory_ = 0;
  TiffPage page_;
  // The chunks last decoded, since a page of colour is asked for once a channel.
  Buffer decoded_;
  std::optional<size_t> decoded_plane_;
};

}  // namespace homcert::image
