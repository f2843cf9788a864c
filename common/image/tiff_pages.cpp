#include "common/image/tiff_pages.hpp"

#include <algorithm>

#include "common/format/errors.hpp"

namespace homcert::image {
namespace {

[[noreturn]] void not_read(const std::string& what) {
  throw InputError("a TIFF with " + what +
                   " is not read; open it in Fiji and use File > Save As > Tiff");
}

SampleType sample_type(const LibtiffFile& file) {
  const auto format = file.field<uint16_t>(TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT);
  SampleType type{SampleType::unsigned_integer, file.field<uint16_t>(TIFFTAG_BITSPERSAMPLE, 1)};
  if (format == SAMPLEFORMAT_COMPLEXINT || format == SAMPLEFORMAT_COMPLEXIEEEFP) {
    not_read("complex numbers");
  }
  if (format == SAMPLEFORMAT_INT) type.kind = SampleType::signed_integer;
  if (format == SAMPLEFORMAT_IEEEFP) type.kind = SampleType::floating;
  const bool narrow = type.kind == SampleType::floating ? type.bits == 16 || type.bits == 32
                                                        : type.bits >= 1 && type.bits <= 32;
  if (!narrow && type.bits != 64) not_read(type.name() + " samples");
  return type;
}

bool has_alpha(const LibtiffFile& file, const PageFormat& format) {
  // A fourth sample beside red, green and blue is alpha or padding, whatever the file calls it.
  if (format.photometric == PHOTOMETRIC_RGB && format.samples == 4) return true;
  uint16_t count = 0;
  const uint16_t* kinds = nullptr;
  TIFFGetField(file.get(), TIFFTAG_EXTRASAMPLES, &count, &kinds);
  return format.samples > 1 && count > 0 && kinds[count - 1] != EXTRASAMPLE_UNSPECIFIED;
}

PageFormat page_format(const LibtiffFile& file) {
  PageFormat format{file.field<uint32_t>(TIFFTAG_IMAGEWIDTH, 0),
                    file.field<uint32_t>(TIFFTAG_IMAGELENGTH, 0),
                    file.field<uint16_t>(TIFFTAG_SAMPLESPERPIXEL, 1), sample_type(file),
                    file.field<uint16_t>(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK)};
  require_size_within_limits({.width = format.width, .height = format.height});
  if (file.field<uint32_t>(TIFFTAG_IMAGEDEPTH, 1) > 1) not_read("several slices in a page");
  if (format.photometric == PHOTOMETRIC_CFA) not_read("a camera's raw colour mosaic");
  if (format.photometric == PHOTOMETRIC_LOGL || format.photometric == PHOTOMETRIC_LOGLUV) {
    not_read("LogLuv colour");
  }
  if (format.photometric == PHOTOMETRIC_YCBCR && format.samples > 1 &&
      (format.samples != 3 || format.type != SampleType{})) {
    not_read("YCbCr colour in other than three bytes");
  }
  format.alpha = has_alpha(file, format);
  return format;
}

bool is_ycbcr(const PageFormat& format) {
  return format.photometric == PHOTOMETRIC_YCBCR && format.samples == 3;
}

uint64_t expansion(const TiffPage& page) {
  switch (page.compression) {
    case COMPRESSION_NONE:
      return is_ycbcr(page.format) ? 3 : 1;
    case COMPRESSION_PACKBITS:
      return is_ycbcr(page.format) ? 3 * 64 : 64;
    case COMPRESSION_DEFLATE:
    case COMPRESSION_ADOBE_DEFLATE:
      return (is_ycbcr(page.format) ? 3 : 1) * deflate_expansion;
    case COMPRESSION_JPEG:
    case COMPRESSION_OJPEG:
      return jpeg_expansion;
    case COMPRESSION_LZW:
      return 4096;
    default:
      return 32768;  // Zstandard's; no real image in another method comes near it
  }
}

void require_codec(uint16_t compression) {
  if (TIFFIsCODECConfigured(compression) != 0) return;
  const bool jpeg_2000 = compression == 33003 || compression == 33005 || compression == 34712;
  not_read(jpeg_2000 ? "JPEG 2000 compression" : "compression " + std::to_string(compression));
}

TiffPage describe(const LibtiffFile& file) {
  TiffPage page{page_format(file), file.field<uint16_t>(TIFFTAG_COMPRESSION, COMPRESSION_NONE)};
  require_codec(page.compression);
  page.tiled = TIFFIsTiled(file.get()) != 0;
  page.planar = file.field<uint16_t>(TIFFTAG_PLANARCONFIG, 0) == PLANARCONFIG_SEPARATE;
  if (page.tiled) {
    page.chunk_width = file.field<uint32_t>(TIFFTAG_TILEWIDTH, 0);
    page.chunk_height = file.field<uint32_t>(TIFFTAG_TILELENGTH, 0);
  } else {
    page.chunk_width = page.format.width;
    page.chunk_height = std::min<size_t>(file.field<uint32_t>(TIFFTAG_ROWSPERSTRIP, UINT32_MAX),
                                         page.format.height);
  }
  if (page.chunk_width == 0 || page.chunk_height == 0) cut_short("its strips or tiles are empty");
  const size_t rows = page.tiled ? page.down() * page.chunk_height : page.format.height;
  const size_t planes = page.planar ? page.format.samples : 1;
  page.least_file_bytes =
      product({page.row_bytes(), page.across(), rows, planes}) / expansion(page);
  return page;
}

void require_chunks_present(TIFF* tiff, uint64_t file_bytes) {
  const uint32_t chunks =
      TIFFIsTiled(tiff) != 0 ? TIFFNumberOfTiles(tiff) : TIFFNumberOfStrips(tiff);
  for (uint32_t chunk = 0; chunk < chunks; ++chunk) {
    const uint64_t start = TIFFGetStrileOffset(tiff, chunk);
    const uint64_t size = TIFFGetStrileByteCount(tiff, chunk);
    if (start == 0 || size == 0) cut_short("a strip or tile was never written");
    if (start > file_bytes || size > file_bytes - start) cut_short("its pixels run past its end");
  }
}

}  // namespace

std::string PageFormat::text() const {
  return std::to_string(width) + " x " + std::to_string(height) + ", " + type.name() +
         (samples > 1 ? ", " + std::to_string(samples) + " samples" : "") +
         (photometric == PHOTOMETRIC_PALETTE ? ", palette" : "") +
         (photometric == PHOTOMETRIC_MINISWHITE ? ", 0 is white" : "");
}

const TiffPage& TiffPages::select(uint64_t directory) {
  if (directory == directory_) return page_;
  directory_ = 0;
  decoded_.reset();
  decoded_plane_.reset();
  file_.set_directory(directory);
  page_ = describe(file_);
  if (page_.least_file_bytes > bytes_.size()) {
    cut_short("its " + std::to_string(bytes_.size()) + " bytes cannot hold a page of " +
              page_.format.text());
  }
  require_chunks_present(file_.get(), bytes_.size());
  directory_ = directory;
  return page_;
}

void TiffPages::read(size_t sample, uint8_t* out) {
  const PageFormat& format = page_.format;
  const size_t size = format.type.bytes();
  const size_t plane = page_.planar && !is_ycbcr(format) ? sample : 0;
  if (is_ycbcr(format)) {
    if (!decoded_) decoded_ = allocate(4 * format.width * format.height);
    if (decoded_plane_ != plane) decode_ycbcr(decoded_.get());
    decoded_plane_ = plane;
    return PackedSamples{decoded_.get(), {}}.unpack(sample, 4, format.width * format.height, out);
  }
  if (!page_.tiled && page_.chunk_samples() == 1 && format.type.bits == 8 * size) {
    return decode_chunks(plane, out);
  }

  const size_t chunk_bytes = page_.row_bytes() * page_.chunk_height;
  if (!decoded_) decoded_ = allocate(chunk_bytes * page_.across() * page_.down());
  if (decoded_plane_ != plane) {
    decoded_plane_.reset();
    decode_chunks(plane, decoded_.get());
    decoded_plane_ = plane;
  }
  for (size_t y = 0; y < format.height; ++y) {
    for (size_t x = 0; x < format.width; x += page_.chunk_width) {
      const size_t chunk = y / page_.chunk_height * page_.across() + x / page_.chunk_width;
      const size_t start = chunk * chunk_bytes + y % page_.chunk_height * page_.row_bytes();
      const PackedSamples row{decoded_.get() + start, format.type};
      row.unpack(sample - plane, page_.chunk_samples(),
                 std::min(page_.chunk_width, format.width - x),
                 out + (y * format.width + x) * size);
    }
  }
}

void TiffPages::decode_chunks(size_t sample_plane, uint8_t* out) {
  TIFF* tiff = file_.get();
  const size_t chunks = page_.across() * page_.down();
  const auto decode = page_.tiled ? TIFFReadEncodedTile : TIFFReadEncodedStrip;
  for (size_t chunk = 0; chunk < chunks; ++chunk) {
    size_t rows = page_.chunk_height;
    if (!page_.tiled) rows = std::min(rows, page_.format.height - chunk * rows);
    const auto size = static_cast<tmsize_t>(rows * page_.row_bytes());
    const auto index = static_cast<uint32_t>(sample_plane * chunks + chunk);
#ifdef TIFFTAG_DEFLATE_SUBCODEC
    // A short last strip may be stored whole, and libdeflate then stops before its buffer is full.
    if (page_.compression == COMPRESSION_DEFLATE ||
        page_.compression == COMPRESSION_ADOBE_DEFLATE) {
      if (rows < page_.chunk_height)
        TIFFSetField(tiff, TIFFTAG_DEFLATE_SUBCODEC, DEFLATE_SUBCODEC_ZLIB);
    }
#endif
    LibtiffFile::decode([&] { return decode(tiff, index, out, size) == size; });
    out += size;
  }
}

void TiffPages::decode_ycbcr(uint8_t* out) {
  // Asking for the file's own orientation leaves the rows as they are stored.
  const int orientation = file_.field<uint16_t>(TIFFTAG_ORIENTATION, ORIENTATION_TOPLEFT);
  LibtiffFile::decode([&] {
    return TIFFReadRGBAImageOriented(file_.get(), static_cast<uint32_t>(page_.format.width),
                                     static_cast<uint32_t>(page_.format.height),
                                     reinterpret_cast<uint32_t*>(out), orientation, 1) != 0;
  });
}

void TiffPages::require_following(uint64_t planes) const {
  const std::string missing = "it declares " + std::to_string(planes) + " planes, but holds fewer";
  if (page_.compression != COMPRESSION_NONE || page_.tiled || is_ycbcr(page_.format)) {
    cut_short(missing);
  }
  const uint64_t start = TIFFGetStrileOffset(file_.get(), 0);
  const uint64_t end = start + product({planes, page_.least_file_bytes});
  if (end > bytes_.size() || (directory_ >= start && directory_ < end)) cut_short(missing);
}

void TiffPages::read_following(size_t plane, size_t sample, uint8_t* out) const {
  const PageFormat& format = page_.format;
  const size_t sample_plane = page_.planar ? sample : 0;
  const uint8_t* rows = reinterpret_cast<const uint8_t*>(bytes_.data()) +
                        TIFFGetStrileOffset(file_.get(), 0) + plane * page_.least_file_bytes +
                        sample_plane * format.height * page_.row_bytes();
  for (size_t y = 0; y < format.height; ++y) {
    const PackedSamples row{rows + y * page_.row_bytes(), format.type, bytes_[0] == 'M'};
    row.unpack(sample - sample_plane, page_.chunk_samples(), format.width,
               out + y * format.width * format.type.bytes());
  }
}

std::array<std::span<const uint16_t>, 3> TiffPages::palette() const {
  const uint16_t* red = nullptr;
  const uint16_t* green = nullptr;
  const uint16_t* blue = nullptr;
  if (TIFFGetField(file_.get(), TIFFTAG_COLORMAP, &red, &green, &blue) == 0) {
    cut_short("its palette is missing");
  }
  const size_t size = size_t{1} << page_.format.type.bits;
  return {std::span(red, size), std::span(green, size), std::span(blue, size)};
}

}  // namespace homcert::image
