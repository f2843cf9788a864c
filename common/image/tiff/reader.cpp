#include "common/image/tiff/reader.hpp"

#include <algorithm>

namespace homcert::image {

const TiffPage& TiffReader::select(uint64_t directory) {
  if (directory == directory_) return page_;
  directory_ = 0;
  decoded_.reset();
  decoded_plane_.reset();
  file_.set_directory(directory);
  page_ = describe_page(file_, bytes_.size());
  directory_ = directory;
  return page_;
}

void TiffReader::read(size_t sample, Rows rows, uint8_t* out) {
  const PageFormat& format = page_.format;
  const size_t size = format.type.bytes(), height = page_.chunk_height;
  const size_t plane = page_.planar && !format.is_ycbcr() ? sample : 0;
  if (format.is_ycbcr()) {
    if (!decoded_) decoded_ = allocate(4 * format.width * format.height);
    if (decoded_plane_ != plane) decode_ycbcr(decoded_.get());
    decoded_plane_ = plane;
    const size_t first = 4 * rows.top * format.width + sample;
    return PackedSamples{decoded_.get(), {}}.unpack(first, 4, rows.count * format.width, out);
  }
  const Rows tiers{rows.top / height, (rows.end() - 1) / height + 1 - rows.top / height};
  const bool is_whole = rows.count == format.height;
  if (is_whole && !page_.tiled && page_.chunk_samples() == 1 && format.type.bits == 8 * size) {
    return decode_chunks(plane, tiers, out);
  }
  // Fiji writes a page as one strip, and libtiff would give it only whole.
  if (!is_whole && lies_bare(plane, tiers)) {
    for (size_t y = rows.top, count = 0; y < rows.end(); y += count) {
      count = std::min(height - y % height, rows.end() - y);
      const uint64_t strip = TIFFGetStrileOffset(file_.get(), static_cast<uint32_t>(plane * page_.down() + y / height));
      read_bare(strip + y % height * page_.row_bytes(), sample - plane, count,
                out + (y - rows.top) * format.width * size);
    }
    return;
  }

  const size_t chunk_bytes = page_.row_bytes() * height;
  if (decoded_plane_ != plane || tiers.top < decoded_tiers_.top || tiers.end() > decoded_tiers_.end()) {
    decoded_plane_.reset();
    decoded_.reset();
    decoded_ = allocate(chunk_bytes * page_.across() * tiers.count);
    decode_chunks(plane, tiers, decoded_.get());
    decoded_plane_ = plane;
    decoded_tiers_ = tiers;
  }
  for (size_t y = rows.top; y < rows.end(); ++y) {
    for (size_t x = 0; x < format.width; x += page_.chunk_width) {
      const size_t chunk = (y / height - decoded_tiers_.top) * page_.across() + x / page_.chunk_width;
      const PackedSamples row{decoded_.get() + chunk * chunk_bytes + y % height * page_.row_bytes(), format.type};
      row.unpack(sample - plane, page_.chunk_samples(), std::min(page_.chunk_width, format.width - x),
                 out + ((y - rows.top) * format.width + x) * size);
    }
  }
}

// Whether the file's bytes are the samples of these strips, and all of them are there.
bool TiffReader::lies_bare(size_t sample_plane, Rows tiers) const {
  if (page_.compression != COMPRESSION_NONE || page_.tiled) return false;
  if (file_.field<uint16_t>(TIFFTAG_FILLORDER, 0) == FILLORDER_LSB2MSB) return false;
  for (size_t strip = tiers.top; strip < tiers.end(); ++strip) {
    const size_t rows = std::min(page_.chunk_height, page_.format.height - strip * page_.chunk_height);
    const auto index = static_cast<uint32_t>(sample_plane * page_.down() + strip);
    if (TIFFGetStrileByteCount(file_.get(), index) < rows * page_.row_bytes()) return false;
  }
  return true;
}

void TiffReader::read_bare(uint64_t start, size_t sample, size_t rows, uint8_t* out) const {
  const PageFormat& format = page_.format;
  const bool big_endian = TIFFIsBigEndian(file_.get()) != 0;
  for (size_t y = 0; y < rows; ++y) {
    const std::string stored = bytes_.read(start + y * page_.row_bytes(), page_.row_bytes());
    const PackedSamples row{reinterpret_cast<const uint8_t*>(stored.data()), format.type, big_endian};
    row.unpack(sample, page_.chunk_samples(), format.width, out + y * format.width * format.type.bytes());
  }
}

void TiffReader::decode_chunks(size_t sample_plane, Rows tiers, uint8_t* out) {
  TIFF* tiff = file_.get();
  const size_t chunks = page_.across() * page_.down();
  const auto& decode = page_.tiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip;
  const bool deflate = (page_.compression == COMPRESSION_DEFLATE || page_.compression == COMPRESSION_ADOBE_DEFLATE) &&
                       file_.field<uint16_t>(TIFFTAG_FILLORDER, 0) != FILLORDER_LSB2MSB;
  ChunkCoding coding{page_.format.type, page_.chunk_samples(), page_.row_bytes(), page_.chunk_height};
  coding.big_endian = TIFFIsBigEndian(tiff) != 0;
  if (deflate) coding.predictor = file_.field<uint16_t>(TIFFTAG_PREDICTOR, PREDICTOR_NONE);
  for (size_t chunk = tiers.top * page_.across(); chunk < tiers.end() * page_.across(); ++chunk) {
    size_t rows = page_.chunk_height;
    if (!page_.tiled) rows = std::min(rows, page_.format.height - chunk * rows);
    const auto size = static_cast<tmsize_t>(rows * page_.row_bytes());
    const auto index = static_cast<uint32_t>(sample_plane * chunks + chunk);
    if (deflate) {
      const std::string stream = bytes_.read(TIFFGetStrileOffset(tiff, index), TIFFGetStrileByteCount(tiff, index));
      inflater_.decode(stream, coding, std::span(out, size));
    } else {
      file_.decode([&] { return decode(tiff, index, out, size) == size; });
    }
    out += size;
  }
}

void TiffReader::decode_ycbcr(uint8_t* out) {
  // Asking for the file's own orientation leaves the rows as they are stored.
  const int orientation = file_.field<uint16_t>(TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT);
  file_.decode([&] {
    return TIFFReadRGBAImageOriented(file_.get(), static_cast<uint32_t>(page_.format.width),
                                     static_cast<uint32_t>(page_.format.height), reinterpret_cast<uint32_t*>(out),
                                     orientation, 1) != 0;
  });
}

void TiffReader::require_following(uint64_t planes) const {
  const std::string missing = "it declares " + std::to_string(planes) + " planes, but holds fewer";
  if (page_.compression != COMPRESSION_NONE || page_.tiled || page_.format.is_ycbcr()) {
    cut_short(missing);
  }
  const uint64_t start = TIFFGetStrileOffset(file_.get(), 0);
  const uint64_t end = start + product({planes, page_.least_file_bytes});
  if (end > bytes_.size() || (directory_ >= start && directory_ < end)) cut_short(missing);
}

void TiffReader::read_following(size_t plane, size_t sample, Rows rows, uint8_t* out) const {
  const size_t sample_plane = page_.planar ? sample : 0;
  const uint64_t start = TIFFGetStrileOffset(file_.get(), 0) + plane * page_.least_file_bytes +
                         (sample_plane * page_.format.height + rows.top) * page_.row_bytes();
  read_bare(start, sample - sample_plane, rows.count, out);
}

Palette TiffReader::palette() const {
  const uint16_t* red = nullptr;
  const uint16_t* green = nullptr;
  const uint16_t* blue = nullptr;
  if (TIFFGetField(file_.get(), TIFFTAG_COLORMAP, &red, &green, &blue) == 0) {
    cut_short("its palette is missing");
  }
  const size_t size = size_t{1} << page_.format.type.bits;
  Palette palette{{}, page_.format.type.bits <= 8 ? 8U : 16U};
  // Entries have 16 bits, but some writers store bytes in them.
  const auto is_wide = [&](const uint16_t* entries) { return *std::max_element(entries, entries + size) > 255; };
  const unsigned shift = palette.bits == 8 && (is_wide(red) || is_wide(green) || is_wide(blue)) ? 8 : 0;
  const auto entry = [&](uint16_t stored) { return static_cast<uint16_t>(stored >> shift); };
  palette.colours.reserve(size);
  for (size_t i = 0; i < size; ++i) palette.colours.push_back({entry(red[i]), entry(green[i]), entry(blue[i])});
  return palette;
}

}  // namespace homcert::image
