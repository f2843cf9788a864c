// What a TIFF page's own tags say, held against the size of the file.
#pragma once

#include <cstdint>
#include <string>

#include "common/image/samples.hpp"
#include "common/image/tiff/libtiff_file.hpp"

namespace homcert::image {

// What the pages of one image must have in common.
struct PageFormat {
  size_t width = 0;
  size_t height = 0;
  size_t samples = 1;  // in a pixel
  SampleType type;
  uint16_t photometric = 0;
  bool alpha = false;  // the last sample

  bool is_ycbcr() const;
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
  uint64_t surplus_bytes = 0;     // in its chunks, past twice what they decode to

  size_t chunk_samples() const { return planar ? 1 : format.samples; }
  size_t row_bytes() const { return (chunk_width * chunk_samples() * format.type.bits + 7) / 8; }
  size_t across() const { return (format.width + chunk_width - 1) / chunk_width; }
  size_t down() const { return (format.height + chunk_height - 1) / chunk_height; }
};

// Of the file's current directory.
TiffPage describe_page(const LibtiffFile& file, uint64_t file_bytes);

}  // namespace homcert::image
