// JPEG through libjpeg, which paints what is missing grey and only warns. Here that is an error.
#include <array>
#include <csetjmp>
#include <cstdio>

// libjpeg needs <cstdio> first.
#include <jerror.h>
#include <jpeglib.h>

#include "common/format/errors.hpp"
#include "common/image/calibration.hpp"
#include "common/image/decoder.hpp"

namespace homcert::image {
namespace {

// Encoders write about ten. Each costs a pass over the image, however few bytes it has.
constexpr int most_scans = 100;

// One pass of libjpeg over a file.
class JpegReader {
 public:
  JpegReader() {
    jpeg.err = jpeg_std_error(&errors_);
    errors_.error_exit = fail;
    errors_.emit_message = warn;
    progress_.progress_monitor = count_scans;
    jpeg.client_data = this;
  }
  JpegReader(const JpegReader&) = delete;
  JpegReader& operator=(const JpegReader&) = delete;
  ~JpegReader() { jpeg_destroy_decompress(&jpeg); }

  // libjpeg leaves `calls` by longjmp, so they may own nothing that has a destructor.
  template <class Calls>
  void guard(Calls calls) {
    if (setjmp(escape_) != 0) throw_failure();
    calls();
  }

  void read_header(const std::string& bytes) {
    // On Windows, libjpeg takes a size of 32 bits.
    if (bytes.size() > UINT32_MAX) throw InputError("a JPEG image of over 4 GiB is not read");
    guard([&] {
      jpeg_create_decompress(&jpeg);
      jpeg.progress = &progress_;
      jpeg_mem_src(&jpeg, reinterpret_cast<const unsigned char*>(bytes.data()), static_cast<uint32_t>(bytes.size()));
      jpeg_read_header(&jpeg, TRUE);
      jpeg.dct_method = JDCT_ISLOW;  // exact integers, so that every machine agrees
      jpeg_calc_output_dimensions(&jpeg);
    });
  }

  jpeg_decompress_struct jpeg{};

 private:
  static void fail(j_common_ptr failed) { std::longjmp(static_cast<JpegReader*>(failed->client_data)->escape_, 1); }

  static void warn(j_common_ptr reading, int level) {
    if (level < 0 && reading->err->msg_code != JWRN_JFIF_MAJOR) fail(reading);
  }

  static void count_scans(j_common_ptr reading) {
    const auto* reader = static_cast<JpegReader*>(reading->client_data);
    if (reader->jpeg.input_scan_number > most_scans) fail(reading);
  }

  [[noreturn]] void throw_failure() {
    if (jpeg.input_scan_number > most_scans) {
      throw LimitError("its scans are past the limit of " + std::to_string(most_scans));
    }
    std::array<char, JMSG_LENGTH_MAX> message{};
    errors_.format_message(reinterpret_cast<j_common_ptr>(&jpeg), message.data());
    if (errors_.msg_code == JERR_BAD_PRECISION || errors_.msg_code == JERR_SOF_UNSUPPORTED) {
      throw InputError(std::string(message.data()) + "; save the image as TIFF");
    }
    library_failure(message.data());
  }

  jpeg_error_mgr errors_{};
  jpeg_progress_mgr progress_{};
  std::jmp_buf escape_{};
};

class JpegDecoder final : public PictureDecoder {
 public:
  explicit JpegDecoder(Bytes bytes) : bytes_(std::move(bytes)) {
    JpegReader reader;
    reader.read_header(*bytes_);
    const jpeg_decompress_struct& jpeg = reader.jpeg;
    info.format = "JPEG";
    info.width = jpeg.output_width;
    info.height = jpeg.output_height;
    info.channels = jpeg.output_components;
    require_backing(plane_bytes() * info.channels, bytes_->size(), jpeg_expansion);
    colour = jpeg.out_color_space == JCS_RGB;
    if (jpeg.out_color_space == JCS_CMYK) info.channel_names = {"cyan", "magenta", "yellow", "black"};
    if (jpeg.density_unit == 1 || jpeg.density_unit == 2) {
      const double unit = jpeg.density_unit == 1 ? micrometres_per_inch : micrometres_per_centimetre;
      info.calibration = calibration_from_density(jpeg.X_density, jpeg.Y_density, unit);
    }
    info.warnings.push_back(lossy_warning("JPEG"));
  }

 private:
  Buffer decode() override {
    Buffer pixels = allocate(plane_bytes() * info.channels);
    JpegReader reader;
    reader.read_header(*bytes_);
    reader.guard([&] {
      jpeg_start_decompress(&reader.jpeg);
      while (reader.jpeg.output_scanline < info.height) {
        JSAMPROW row = pixels.get() + reader.jpeg.output_scanline * info.width * info.channels;
        jpeg_read_scanlines(&reader.jpeg, &row, 1);
      }
      jpeg_finish_decompress(&reader.jpeg);
    });
    return pixels;
  }

  Bytes bytes_;
};

}  // namespace

std::unique_ptr<Decoder> open_jpeg(const Bytes& bytes) { return std::make_unique<JpegDecoder>(bytes); }

}  // namespace homcert::image
