// Another compressor gives other bytes for the same pixels. But a picture can also hold what only a browser obeys,
// such as a colour profile, a rotation or an animation, so it may have no part that ours lack.
#include <png.h>

#include <tiff.h>

#include <algorithm>
#include <memory>
#include <tuple>

#include "common/image/image.hpp"
#include "common/image/tiff/structure.hpp"
#include "solver/lab/audit/compare.hpp"
#include "solver/lab/audit/page_claims.hpp"

namespace homcert::audit {
namespace {

size_t big_endian(std::string_view bytes) {
  size_t number = 0;
  for (const char byte : bytes) number = number << 8 | static_cast<uint8_t>(byte);
  return number;
}

bool is_plain_png(std::string_view file) {
  constexpr size_t bit_depth_at = 24;
  if (file.size() <= bit_depth_at || file[bit_depth_at] > 8) return false;
  for (file.remove_prefix(8); file.size() >= 12;) {
    const std::string_view kind = file.substr(4, 4);
    const size_t size = 12 + big_endian(file.substr(0, 4));
    if (kind == "IEND") return file.size() == size;
    if (size > file.size() || (kind != "IHDR" && kind != "sRGB" && kind != "PLTE" && kind != "IDAT")) return false;
    file.remove_prefix(size);
  }
  return false;
}

// Red, green and blue. Empty unless it is a PNG of the size in `header`, the first bytes of ours.
std::vector<uint8_t> png_pixels(const std::string& file, std::string_view header) {
  constexpr size_t through_height = 24;
  if (!file.starts_with(header.substr(0, through_height)) || !is_plain_png(file)) return {};
  png_image png{};
  png.version = PNG_IMAGE_VERSION;
  const std::unique_ptr<png_image, void (*)(png_image*)> owner(&png, png_image_free);
  if (png_image_begin_read_from_memory(&png, file.data(), file.size()) == 0) return {};
  if ((png.format & PNG_FORMAT_FLAG_ALPHA) != 0) return {};
  png.format = PNG_FORMAT_RGB;
  std::vector<uint8_t> pixels(size_t{3} * png.width * png.height);
  if (png_image_finish_read(&png, nullptr, pixels.data(), 0, nullptr) == 0 || png.warning_or_error != 0) return {};
  return pixels;
}

// Its size and components. Empty unless only JFIF's header and tables come with them before the first scan.
std::string_view plain_jpeg_frame(std::string_view file) {
  std::string_view frame;
  for (file.remove_prefix(std::min<size_t>(2, file.size())); file.size() >= 4 && file[0] == '\xff';) {
    const char kind = file[1];
    const size_t size = std::min(2 + big_endian(file.substr(2, 2)), file.size());
    if (kind == '\xda') return frame;
    if (kind == '\xc0') frame = file.substr(0, size);
    if (std::string_view("\xe0\xdb\xc0\xc4").find(kind) == std::string_view::npos) break;
    file.remove_prefix(size);
  }
  return {};
}

std::unique_ptr<Image> image_in(const std::string& bytes) {
  return open_image({"a picture", std::make_shared<const std::string>(bytes)});
}

bool same_samples(const Image& one, const Image& other) {
  const auto bytes = [](const Stack& stack) {
    return std::visit([](auto samples) { return std::as_bytes(samples); }, stack.samples);
  };
  const auto extent = [](const ImageInfo& info) {
    return std::tuple(info.width, info.height, info.depth, info.channels, info.frames, info.sample_type);
  };
  if (extent(one.info()) != extent(other.info())) return false;
  const Stack first = one.read(0, 0), second = other.read(0, 0);
  return std::ranges::equal(bytes(first), bytes(second));
}

bool same_jpeg(const std::string& shown, const std::string& made) try {
  if (!shown.starts_with("\xff\xd8") || plain_jpeg_frame(shown) != plain_jpeg_frame(made)) return false;
  return same_samples(*image_in(shown), *image_in(made));
} catch (const std::runtime_error&) {
  return false;
}

// A page of a classic TIFF. Only where its strips lie, and their sizes, depend on the compressor.
bool same_tags(const image::TiffStructure& seen, const image::TiffStructure& wanted, size_t page) {
  const uint64_t start = wanted.directories()[page], count = wanted.unsigned_at(start, 2);
  if (seen.unsigned_at(seen.directories()[page], 2) != count) return false;
  for (uint64_t i = 0; i < count; ++i) {
    const uint64_t tag = wanted.unsigned_at(start + 2 + 12 * i, 2);
    const std::optional<image::TiffEntry> one = seen.find(page, tag), other = wanted.find(page, tag);
    if (!one || !other || one->count != other->count) return false;
    if (tag == TIFFTAG_STRIPOFFSETS || tag == TIFFTAG_STRIPBYTECOUNTS) continue;
    const uint64_t type = other->type;
    const uint64_t size = other->count * (type == TIFF_ASCII ? 1 : type == TIFF_SHORT ? 2 : type == TIFF_LONG ? 4 : 8);
    if (one->type != type || seen.bytes().substr(one->position, size) != wanted.bytes().substr(other->position, size)) {
      return false;
    }
  }
  return true;
}

}  // namespace

bool same_labels(const std::string& shown, const std::string& made) try {
  if (shown == made) return true;
  if (!shown.starts_with(made.substr(0, 4))) return false;
  const image::TiffStructure seen(shown), wanted(made);
  if (seen.directories().size() != wanted.directories().size()) return false;
  for (size_t page = 0; page < wanted.directories().size(); ++page) {
    if (!same_tags(seen, wanted, page)) return false;
  }
  return same_samples(*image_in(shown), *image_in(made));
} catch (const std::runtime_error&) {
  return false;
}

bool same_picture(std::string_view shown, std::string_view made) {
  if (shown == made) return true;
  const std::string_view kind = made.substr(0, made.find(',') + 1);
  if (!shown.starts_with(kind)) return false;
  const std::optional<std::string> seen = from_base64(shown.substr(kind.size()));
  const std::optional<std::string> wanted = from_base64(made.substr(kind.size()));
  if (!seen || !wanted) return false;
  if (kind.starts_with("jpeg")) return same_jpeg(*seen, *wanted);
  const std::vector<uint8_t> pixels = png_pixels(*seen, *wanted);
  return !pixels.empty() && pixels == png_pixels(*wanted, *wanted);
}

}  // namespace homcert::audit
