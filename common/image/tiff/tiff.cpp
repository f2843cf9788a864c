// A TIFF's pages, arranged by its layout, with palettes looked up.
#include <algorithm>
#include <cstring>

#include "common/format/errors.hpp"
#include "common/image/decoder.hpp"
#include "common/image/tiff/layout.hpp"
#include "common/image/tiff/reader.hpp"

namespace homcert::image {
namespace {

// The directories that are not thumbnails, levels of a pyramid or transparency masks.
std::vector<size_t> full_pages(const TiffStructure& file) {
  std::vector<size_t> pages;
  for (size_t directory = 0; directory < file.directories().size(); ++directory) {
    const double kind = file.number(directory, TIFFTAG_SUBFILETYPE).value_or(0);
    const auto flags = static_cast<uint32_t>(std::min<double>(kind, UINT32_MAX));
    if ((flags & (FILETYPE_REDUCEDIMAGE | FILETYPE_MASK)) == 0 &&
        file.number(directory, TIFFTAG_OSUBFILETYPE) != OFILETYPE_REDUCEDIMAGE) {
      pages.push_back(directory);
    }
  }
  if (pages.empty() && file.directories().size() == 1) return {0};
  if (pages.empty()) throw InputError("all its pages are marked as thumbnails or masks");
  return pages;
}

const char* lossy_method(uint16_t compression) {
  if (compression == COMPRESSION_JPEG || compression == COMPRESSION_OJPEG) return "JPEG compression";
  if (compression == COMPRESSION_WEBP) return "WebP compression, as usually set,";
  return compression == COMPRESSION_PIXARLOG ? "PixarLog compression" : nullptr;
}

// How far to shift a palette's 16-bit entries. Some writers store bytes in them.
unsigned palette_shift(const std::array<std::span<const uint16_t>, 3>& palette) {
  for (const std::span<const uint16_t> entries : palette) {
    if (*std::max_element(entries.begin(), entries.end()) > 255) return 8;
  }
  return 0;
}

class TiffDecoder final : public Decoder {
 public:
  TiffDecoder(Bytes bytes, const TiffStructure& file) : bytes_(std::move(bytes)), reader_(*bytes_) {
    const std::vector<size_t> full = full_pages(file);
    format_ = reader_.select(file.directories()[full[0]]).format;
    layout_ = find_layout(file, full[0],
                          {file.directories().size(), full.size(), format_.width, format_.height, format_.samples});
    info.format = layout_.format;
    info.width = format_.width;
    info.height = format_.height;
    info.depth = layout_.depth;
    info.frames = layout_.frames;
    info.calibration = layout_.calibration;
    info.warnings = layout_.warnings;
    require_size_within_limits(info);
    place_planes(file, layout_.directories.empty() ? full : layout_.directories);
    set_channels();
  }

  void read_plane(size_t channel, size_t slice, size_t frame, uint8_t* out) override {
    const size_t per_plane = info.channels / layout_.channels;
    const size_t plane = layout_.plane(channel / per_plane, slice, frame);
    const size_t sample = channel % per_plane;
    if (!look_up_palette_) return read_sample(plane, sample, out);
    read_sample(plane, sample < 3 ? 0 : sample - 2, out);
    if (sample < 3) look_up(sample, out);
  }

 private:
  void place_planes(const TiffStructure& file, const std::vector<size_t>& directories) {
    if (directories.size() == 1 && layout_.planes() > 1) {
      reader_.require_following(layout_.planes());
    } else if (directories.size() != layout_.planes()) {
      throw InputError("its description declares " + std::to_string(layout_.planes()) + " planes, but it has " +
                       std::to_string(directories.size()) + " pages: it is cut short, or holds several images");
    }
    uint64_t least_file_bytes = 0;
    uint64_t surplus_bytes = 0;
    const char* lossy = nullptr;
    for (const size_t directory : directories) {
      offsets_.push_back(file.directories()[directory]);
      const TiffPage& page = reader_.select(offsets_.back());
      if (!matches(page.format)) {
        throw InputError("its pages differ: page " + std::to_string(directory + 1) + " is " + page.format.text() +
                         ", but the first is " + format_.text() + "; save one image to a file");
      }
      if (lossy == nullptr) lossy = lossy_method(page.compression);
      // Pages and strips could all point at the same bytes, and have them decoded over and over.
      least_file_bytes += page.least_file_bytes;
      surplus_bytes += page.surplus_bytes;
      if (least_file_bytes > bytes_->size() || surplus_bytes > 2 * bytes_->size()) {
        cut_short("it is too small to hold all its pages");
      }
    }
    if (lossy != nullptr) info.warnings.push_back(lossy_warning(lossy));
  }

  // A palette that is only for display may be on some pages alone.
  bool palette_is_for_display() const {
    return layout_.palette_is_for_display || layout_.channels > 1 ||
           (layout_.samples_are_channels && format_.samples > 1);
  }

  bool matches(PageFormat other) const {
    if (palette_is_for_display()) other.photometric = format_.photometric;
    return other == format_;
  }

  void set_channels() {
    type = format_.type;
    look_up_palette_ = format_.photometric == PHOTOMETRIC_PALETTE && !palette_is_for_display();
    size_t per_plane = format_.samples;
    if (look_up_palette_) {
      if (type.kind != SampleType::unsigned_integer || type.bits > 16) {
        throw InputError("a palette cannot go with " + type.name() + " samples");
      }
      type.bits = type.bits <= 8 ? 8 : 16;
      per_plane += 2;
    }
    info.channels = product({layout_.channels, per_plane});
    if (layout_.channels == 1) {
      const bool rgb = !layout_.samples_are_channels &&
                       (format_.photometric == PHOTOMETRIC_RGB || format_.photometric == PHOTOMETRIC_YCBCR);
      alpha = format_.alpha && !layout_.samples_are_channels;
      colour = (rgb || look_up_palette_) && per_plane == (alpha ? 4 : 3);
    } else if (per_plane > 1) {
      info.warnings.push_back("each of its " + std::to_string(layout_.channels) + " channels has " +
                              std::to_string(per_plane) + " colours, which count as channels too");
    }
    const std::vector<std::string>& names = layout_.channel_names;
    const auto unnamed = static_cast<size_t>(std::count(names.begin(), names.end(), ""));
    if (format_.photometric == PHOTOMETRIC_SEPARATED && info.channels == 4 && !alpha) {
      info.channel_names = {"cyan", "magenta", "yellow", "black"};
    } else if (!alpha && names.size() == info.channels && unnamed < names.size()) {
      info.channel_names = names;
    }
  }

  void read_sample(size_t plane, size_t sample, uint8_t* out) {
    if (offsets_.size() < layout_.planes()) return reader_.read_following(plane, sample, out);
    reader_.select(offsets_[plane]);
    reader_.read(sample, out);
  }

  // Replaces each index by one component of its colour.
  void look_up(size_t component, uint8_t* pixels) const {
    const std::array<std::span<const uint16_t>, 3> palette = reader_.palette();
    const std::span<const uint16_t> entries = palette[component];
    const size_t count = info.width * info.height;
    if (type.bits == 8) {
      const unsigned shift = palette_shift(palette);
      for (uint8_t& pixel : std::span(pixels, count)) {
        pixel = static_cast<uint8_t>(entries[pixel] >> shift);
      }
    } else {
      for (uint16_t& pixel : std::span(reinterpret_cast<uint16_t*>(pixels), count)) {
        pixel = entries[pixel];
      }
    }
  }

  Bytes bytes_;
  TiffReader reader_;
  PageFormat format_;
  TiffLayout layout_;
  std::vector<uint64_t> offsets_;  // of each plane's directory, or of the only one
  bool look_up_palette_ = false;
};

}  // namespace

std::unique_ptr<Decoder> open_tiff(const Bytes& bytes) {
  const TiffStructure file(*bytes);
  std::optional<std::string> repaired;
  if (file.find(0, lsm_tag)) repaired = repair_lsm(file);
  return std::make_unique<TiffDecoder>(repaired ? std::make_shared<const std::string>(std::move(*repaired)) : bytes,
                                       file);
}

}  // namespace homcert::image
