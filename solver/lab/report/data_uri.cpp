#include "solver/lab/report/data_uri.hpp"

#include <csetjmp>
#include <cstdio>
#include <cstdlib>
#include <memory>

// libjpeg needs <cstdio> first.
#include <jpeglib.h>
#include <openssl/evp.h>
#include <png.h>

#include "common/format/errors.hpp"

namespace homcert::report {
namespace {

// libjpeg reports an error by longjmp, so all that must be freed is held here.
class JpegWriter {
 public:
  JpegWriter() {
    jpeg_.err = jpeg_std_error(&errors_);
    jpeg_.client_data = this;
    errors_.error_exit = [](j_common_ptr failed) {
      std::longjmp(static_cast<JpegWriter*>(failed->client_data)->escape_, 1);
    };
  }
  JpegWriter(const JpegWriter&) = delete;
  JpegWriter& operator=(const JpegWriter&) = delete;
  ~JpegWriter() {
    jpeg_destroy_compress(&jpeg_);
    std::free(bytes_);
  }

  std::string_view write(const Picture& grey) {
    if (setjmp(escape_) != 0) throw LimitError("a picture cannot be compressed");
    jpeg_create_compress(&jpeg_);
    jpeg_mem_dest(&jpeg_, &bytes_, &size_);
    jpeg_.image_width = grey.width;
    jpeg_.image_height = grey.height;
    jpeg_.input_components = 1;
    jpeg_.in_color_space = JCS_GRAYSCALE;
    jpeg_set_defaults(&jpeg_);
    jpeg_set_quality(&jpeg_, 88, TRUE);
    jpeg_start_compress(&jpeg_, TRUE);
    while (jpeg_.next_scanline < grey.height) {
      auto* row = const_cast<uint8_t*>(&grey.pixels[size_t{jpeg_.next_scanline} * grey.width]);
      jpeg_write_scanlines(&jpeg_, &row, 1);
    }
    jpeg_finish_compress(&jpeg_);
    return {reinterpret_cast<const char*>(bytes_), size_};
  }

 private:
  jpeg_compress_struct jpeg_{};
  jpeg_error_mgr errors_{};
  std::jmp_buf escape_{};
  unsigned char* bytes_ = nullptr;
  unsigned long size_ = 0;
};

}  // namespace

std::string base64(std::string_view bytes) {
  std::string text((bytes.size() + 2) / 3 * 4 + 1, '\0');
  text.resize(EVP_EncodeBlock(reinterpret_cast<uint8_t*>(text.data()), reinterpret_cast<const uint8_t*>(bytes.data()),
                              static_cast<int>(bytes.size())));
  return text;
}

std::string png_uri(const Picture& picture, std::span<const uint8_t> palette) {
  png_image png{};
  png.version = PNG_IMAGE_VERSION;
  png.width = picture.width;
  png.height = picture.height;
  png.format = palette.empty() ? PNG_FORMAT_GRAY : PNG_FORMAT_RGB_COLORMAP;
  png.flags = PNG_IMAGE_FLAG_FAST;
  png.colormap_entries = static_cast<uint32_t>(palette.size() / 3);
  png_alloc_size_t size = PNG_IMAGE_PNG_SIZE_MAX(png);
  const auto bytes = std::make_unique_for_overwrite<char[]>(size);
  if (png_image_write_to_memory(&png, bytes.get(), &size, 0, picture.pixels.data(), 0, palette.data()) == 0) {
    throw LimitError(std::string("a picture cannot be compressed: ") + png.message);
  }
  return "data:image/png;base64," + base64({bytes.get(), size});
}

std::string jpeg_uri(const Picture& grey) { return "data:image/jpeg;base64," + base64(JpegWriter().write(grey)); }

}  // namespace homcert::report
