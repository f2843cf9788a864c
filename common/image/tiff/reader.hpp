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

  // Writes one sample of every pixel.
  void read(size_t sample, uint8_t* out);

  // The same, for a plane that has no page: the one `plane` places after this page's own.
  void read_following(size_t plane, size_t sample, uint8_t* out) const;
  // Throws unless the file holds so many uncompressed planes end to end.
  void require_following(uint64_t planes) const;

  // Of a page whose samples are unsigned, with at most 16 bits.
  Palette palette() const;

 private:
  void decode_chunks(size_t sample_plane, uint8_t* out);
  void decode_ycbcr(uint8_t* out);

  FileBytes bytes_;
  LibtiffFile file_;
  Inflater inflater_;
  uint64_t directory_ = 0;
  TiffPage page_;
  // The chunks last decoded, since a page of colour is asked for once a channel.
  Buffer decoded_;
  std::optional<size_t> decoded_plane_;
};

}  // namespace homcert::image
