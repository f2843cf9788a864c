// What each format provides: its planes exactly as stored. Messages leave out the file's name.
#pragma once

#include <memory>
#include <string>

#include "common/image/axes.hpp"
#include "common/image/image.hpp"
#include "common/image/samples.hpp"

namespace homcert::image {

using Bytes = std::shared_ptr<const std::string>;

class Decoder {
 public:
  virtual ~Decoder() = default;

  // A file may hold several images. One is selected, counted from 0, before `info`, `type` or a plane is
  // used, and selecting sets them all afresh. One that cannot be read throws, and leaves the others readable.
  virtual size_t series_count() const { return 1; }
  virtual void select_series(size_t /*series*/) {}

  // Writes rows.count × width samples.
  virtual void read_plane(size_t channel, size_t slice, size_t frame, Rows rows, uint8_t* out) = 0;
  // Through that, unless the format has a faster way.
  virtual Stack read(size_t channel, size_t frame);
  virtual Stack read_rows(size_t channel, size_t slice, size_t frame, Rows rows);
  // False unless the colours come from a table.
  virtual bool read_indices(size_t /*slice*/, size_t /*frame*/, uint8_t* /*out*/) { return false; }

  // For --axes: the planes as an array, and one of them by its place in it. Unless the format has an order of its
  // own, frames are slowest and channels fastest. In a bare array the names also settle the height and width.
  virtual StoredShape stored_shape(const NamedAxes& named);
  virtual void read_stored(size_t index, Rows rows, uint8_t* out);

  size_t row_bytes() const { return info.width * type.bytes(); }
  size_t plane_bytes() const { return info.height * row_bytes(); }
  Rows all_rows() const { return {0, info.height}; }

  ImageInfo info;
  SampleType type;
  bool colour = false;  // the channels are red, green, blue and perhaps alpha
  bool alpha = false;   // the last channel is alpha
  // Doubts about what the planes are, which --axes settles.
  Message axes_warning;
  Message axes_refusal;
};

// A format of one picture, which is decoded whole when it is first needed.
class PictureDecoder : public Decoder {
 public:
  void read_plane(size_t channel, size_t slice, size_t frame, Rows rows, uint8_t* out) override;
  Stack read(size_t channel, size_t frame) override;

 private:
  // Every channel, interleaved, in the samples' memory type.
  virtual Buffer decode() = 0;

  Buffer pixels_;
};

std::unique_ptr<Decoder> open_jpeg(const Bytes& bytes);
std::unique_ptr<Decoder> open_npy(const FileBytes& file);
std::unique_ptr<Decoder> open_png(const Bytes& bytes);
std::unique_ptr<Decoder> open_pnm(const Bytes& bytes);
std::unique_ptr<Decoder> open_tiff(const FileBytes& file);
// As read_ome_set gives them.
std::unique_ptr<Decoder> open_tiff_set(const std::vector<FileBytes>& files);

std::unique_ptr<Decoder> open_czi(const FileBytes& file);
std::unique_ptr<Decoder> open_lif(const FileBytes& file);
std::unique_ptr<Decoder> open_nd2(const FileBytes& file);

// By content. Throws InputError for a format that is not read, naming it if it can.
std::unique_ptr<Decoder> open_decoder(const FileBytes& file);

// Selects a series of it. Its failures, and those of the image, bear this name.
std::unique_ptr<Image> image_of(const std::string& name, std::shared_ptr<Decoder> decoder, const Selection& selection);

// The first `signature_bytes` of a file are enough to tell its format.
constexpr size_t signature_bytes = 512;
bool has_decoder(std::string_view bytes);
// Whether it is a microscope's container, whose decoder asks only for the parts that it needs.
bool is_read_in_parts(std::string_view bytes);

Message lossy_warning(const std::string& method);

}  // namespace homcert::image
