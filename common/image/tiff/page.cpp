#include "common/image/tiff/page.hpp"

#include <algorithm>

namespace homcert::image {
namespace {

SampleType sample_type(const LibtiffFile& file) {
  const auto format = file.field<uint16_t>(TIFFTAG_SAMPLEFORMAT, SAMPLEFORMAT_UINT);
  SampleType type{SampleType::unsigned_integer, file.field<uint16_t>(TIFFTAG_BITSPERSAMPLE, 1)};
  if (format == SAMPLEFORMAT_COMPLEXINT || format == SAMPLEFORMAT_COMPLEXIEEEFP) {
    tiff_not_read("complex numbers");
  }
  if (format == SAMPLEFORMAT_INT) type.kind = SampleType::signed_integer;
  if (format == SAMPLEFORMAT_IEEEFP) type.kind = SampleType::floating;
  const bool narrow =
      type.kind == SampleType::floating ? type.bits == 16 || type.bits == 32 : type.bits >= 1 && type.bits <= 32;
  if (!narrow && type.bits != 64) tiff_not_read(type.name() + " samples");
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
  PageFormat format{file.field<uint32_t>(TIFFTAG_IMAGEWIDTH, 0), file.field<uint32_t>(TIFFTAG_IMAGELENGTH, 0),
                    file.field<uint16_t>(TIFFTAG_SAMPLESPERPIXEL, 1), sample_type(file),
                    file.field<uint16_t>(TIFFTAG_PHOTOMETRIC, PHOTOMETRIC_MINISBLACK)};
  require_size_within_limits({.width = format.width, .height = format.height});
  if (file.field<uint32_t>(TIFFTAG_IMAGEDEPTH, 1) > 1) tiff_not_read("several slices in a page");
  if (format.photometric == PHOTOMETRIC_CFA) tiff_not_read("a camera's raw colour mosaic");
  if (format.photometric == PHOTOMETRIC_LOGL || format.photometric == PHOTOMETRIC_LOGLUV) {
    tiff_not_read("LogLuv colour");
  }
  if (format.photometric == PHOTOMETRIC_YCBCR && format.samples > 1 &&
      (format.samples != 3 || format.type != SampleType{})) {
    tiff_not_read("YCbCr colour in other than three bytes");
  }
  format.alpha = has_alpha(file, format);
  return format;
}

uint64_t expansion(const TiffPage& page) {
  switch (page.compression) {
    case COMPRESSION_NONE:
      return page.format.is_ycbcr() ? 3 : 1;
    case COMPRESSION_PACKBITS:
      return page.format.is_ycbcr() ? 3 * 64 : 64;
    case COMPRESSION_DEFLATE:
    case COMPRESSION_ADOBE_DEFLATE:
      return (page.format.is_ycbcr() ? 3 : 1) * deflate_expansion;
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
  if (compression == COMPRESSION_JBIG) tiff_not_read("JBIG compression");
  const bool jpeg_2000 = compression == 33003 || compression == 33005 || compression == 34712;
  tiff_not_read(jpeg_2000 ? "JPEG 2000 compression" : "compression " + std::to_string(compression));
}

TiffPage geometry(const LibtiffFile& file) {
  TiffPage page{page_format(file), file.field<uint16_t>(TIFFTAG_COMPRESSION, COMPRESSION_NONE)};
  require_codec(page.compression);
  page.tiled = TIFFIsTiled(file.get()) != 0;
  page.planar = file.field<uint16_t>(TIFFTAG_PLANARCONFIG, 0) == PLANARCONFIG_SEPARATE;
  if (page.tiled) {
    page.chunk_width = file.field<uint32_t>(TIFFTAG_TILEWIDTH, 0);
    page.chunk_height = file.field<uint32_t>(TIFFTAG_TILELENGTH, 0);
  } else {
    page.chunk_width = page.format.width;
    page.chunk_height = std::min<size_t>(file.field<uint32_t>(TIFFTAG_ROWSPERSTRIP, UINT32_MAX), page.format.height);
  }
  if (page.chunk_width == 0 || page.chunk_height == 0) cut_short("its strips or tiles are empty");
  const size_t rows = page.tiled ? page.down() * page.chunk_height : page.format.height;
  const size_t planes = page.planar ? page.format.samples : 1;
  page.least_file_bytes = product({page.row_bytes(), page.across(), rows, planes}) / expansion(page);
  return page;
}

void measure_chunks(TIFF* tiff, uint64_t file_bytes, TiffPage& page) {
  const uint64_t ample = 2 * page.row_bytes() * page.chunk_height + 16;
  const uint32_t chunks = TIFFIsTiled(tiff) != 0 ? TIFFNumberOfTiles(tiff) : TIFFNumberOfStrips(tiff);
  for (uint32_t chunk = 0; chunk < chunks; ++chunk) {
    const uint64_t start = TIFFGetStrileOffset(tiff, chunk);
    const uint64_t size = TIFFGetStrileByteCount(tiff, chunk);
    if (start == 0 || size == 0) cut_short("a strip or tile was never written");
    if (start > file_bytes || size > file_bytes - start) cut_short("its pixels run past its end");
    page.surplus_bytes += size - std::min(size, ample);
  }
}

}  // namespace

std::string PageFormat::text() const {
  return std::to_string(width) + " x " + std::to_string(height) + ", " + type.name() +
         (samples > 1 ? ", " + std::to_string(samples) + " samples" : "") +
         (photometric == PHOTOMETRIC_PALETTE ? ", palette" : "") +
         (photometric == PHOTOMETRIC_MINISWHITE ? ", 0 is white" : "");
}

bool PageFormat::is_ycbcr() const { return photometric == PHOTOMETRIC_YCBCR && samples == 3; }

TiffPage describe_page(const LibtiffFile& file, uint64_t file_bytes) {
  TiffPage page = geometry(file);
  if (page.least_file_bytes > file_bytes) {
    cut_short("its " + std::to_string(file_bytes) + " bytes cannot hold a page of " + page.format.text());
  }
  measure_chunks(file.get(), file_bytes, page);
  return page;
}

}  // namespace homcert::image
