// The pixels of a TIFF's pages.
#pragma once

#include <cstdint>
#include <optional>

#include "common/image/palette.hpp"
#include "common/image/tiff/deflate.hpp"
#include "common/image/tiff/page.hpp"

namespace homcert::image {

class TiffReader {
 public:
  explicit TiffReader(const FileBytes& bytes) : bytes_(bytes), file_(bytes) {}

  // Makes the page at this offset the one that the other functions read.
  const TiffPage& select(uint64_t directory);

  // Writes one sample of every pixel of these rows.
  void read(size_t sample, Rows rows, uint8_t* out);

  // The same, for a plane that has no page: the one `plane` places after this page's own.
  void read_following(size_t plane, size_t sample, Rows rows, uint8_t* out) const;
  // Throws unless the file holds so many uncompressed planes end to end.
  void require_following(uint64_t planes) const;

  // Of a page whose samples are unsigned, with at most 16 bits.
  Palette palette() const;

 private:
  bool lies_bare(size_t sample_plane, Rows tiers) const;
  void read_bare(uint64_t start, size_t sample, size_t rows, uint8_t* out) const;
  // A tier is a strip, or a row of tiles.
  void decode_chunks(size_t sample_plane, Rows tiers, uint8_t* out);
  void decode_ycbcr(uint8_t* out);

  FileBytes bytes_;
  LibtiffFile file_;
  Inflater inflater_;
  uint64_t directory_ = 0;
  TiffPage page_;
  // The chunks last decoded, since a page of colour is asked for once a channel, and a large page in bands.
  Buffer decoded_;
  std::optional<size_t> decoded_plane_;
  Rows decoded_tiers_;
};

}  // namespace homcert::image
