// Netpbm's PBM, PGM and PPM, plain (P1 to P3) and raw (P4 to P6).
#include <algorithm>
#include <array>
#include <cctype>
#include <cstring>

#include "common/format/errors.hpp"
#include "common/image/calibration.hpp"
#include "common/image/decoder.hpp"
#include "common/io/words.hpp"

namespace homcert::image {
namespace {

bool is_space(char letter) { return std::isspace(static_cast<unsigned char>(letter)) != 0; }

void skip_comment(std::string_view& text) {
  if (text.starts_with('#')) text.remove_prefix(std::min(text.find_first_of("\r\n"), text.size()));
}

void skip_space(std::string_view& text) {
  for (skip_comment(text); !text.empty() && is_space(text[0]); skip_comment(text)) {
    text.remove_prefix(1);
  }
}

uint64_t take_number(std::string_view& text, const char* what, size_t most_digits = 20) {
  skip_space(text);
  if (text.empty()) cut_short(std::string("it ends before ") + what);
  size_t digits = 0;
  while (digits < text.size() && text[digits] >= '0' && text[digits] <= '9') {
    if (++digits == most_digits) break;
  }
  const std::optional<uint64_t> number = parse_natural(text.substr(0, digits));
  if (!number) {
    throw InputError(std::string("expected ") + what + ", but found " + excerpt(text.substr(0, 20)));
  }
  text.remove_prefix(digits);
  return *number;
}

void require_end(std::string_view rest) {
  skip_space(rest);
  if (!rest.empty()) {
    throw InputError(
        "more data follows the pixels that the header declares; a file may hold only "
        "one image");
  }
}

class PnmDecoder final : public PictureDecoder {
 public:
  explicit PnmDecoder(Bytes bytes) : bytes_(std::move(bytes)), raster_(*bytes_) {
    raster_.remove_prefix(raster_.find('P') + 1);
    const uint64_t magic = take_number(raster_, "the kind of image");
    plain_ = magic <= 3;
    info.format = std::array{"PPM", "PBM", "PGM"}[magic % 3];
    colour = magic % 3 == 0;
    info.channels = colour ? 3 : 1;
    info.width = take_number(raster_, "the width");
    info.height = take_number(raster_, "the height");
    require_size_within_limits(info);
    if (magic % 3 == 1) {
      type.bits = 1;
    } else {
      largest_ = take_number(raster_, "the largest value");
      if (largest_ == 0 || largest_ > 65535) {
        throw InputError("the header's largest value must be from 1 to 65535");
      }
      type.bits = largest_ > 255 ? 16 : 8;
    }
    if (plain_) {
      require_backing(row_samples() * info.height, raster_.size(), 1);
    } else {
      find_raw_raster();
    }
  }

 private:
  size_t row_samples() const { return info.width * info.channels; }
  size_t raw_row_bytes() const { return (row_samples() * type.bits + 7) / 8; }

  void find_raw_raster() {
    const size_t size = raw_row_bytes() * info.height;
    skip_comment(raster_);
    // One space ends the header. A Windows line end is two, and the file is then a byte longer.
    if (raster_.starts_with("\r\n") && raster_.size() >= size + 2) raster_.remove_prefix(1);
    if (raster_.empty() || !is_space(raster_[0])) cut_short("its header does not end");
    raster_.remove_prefix(1);
    require_backing(size, raster_.size(), 1);
    require_end(raster_.substr(size));
  }

  Buffer decode() override {
    Buffer pixels = allocate(plane_bytes() * info.channels);
    if (plain_) {
      decode_plain(pixels.get());
    } else {
      decode_raw(pixels.get());
    }
    return pixels;
  }

  void decode_plain(uint8_t* out) const {
    std::string_view text = raster_;
    const size_t size = type.bytes();
    for (size_t i = 0; i < row_samples() * info.height; ++i) {
      // The bits of a PBM need no space between them.
      const uint64_t value = take_number(text, "the next pixel", type.bits == 1 ? 1 : 20);
      require_in_range(value);
      std::memcpy(out + i * size, &value, size);
    }
    require_end(text);
  }

  void decode_raw(uint8_t* out) const {
    const auto* rows = reinterpret_cast<const uint8_t*>(raster_.data());
    const size_t size = type.bytes();
    for (size_t y = 0; y < info.height; ++y) {
      const PackedSamples row{rows + y * raw_row_bytes(), type, true};
      row.unpack(0, 1, row_samples(), out + y * row_samples() * size);
    }
    if (largest_ + 1 == uint64_t{1} << type.bits) return;
    for (size_t i = 0; i < row_samples() * info.height; ++i) {
      require_in_range(load_unsigned(out + i * size, size, false));
    }
  }

  void require_in_range(uint64_t value) const {
    if (value > largest_) {
      throw InputError("a pixel is " + std::to_string(value) + ", but the header allows at most " +
                       std::to_string(largest_));
    }
  }

  Bytes bytes_;
  std::string_view raster_;
  uint64_t largest_ = 1;
  bool plain_ = false;
};

}  // namespace

std::unique_ptr<Decoder> open_pnm(const Bytes& bytes) { return std::make_unique<PnmDecoder>(bytes); }

}  // namespace homcert::image
