// From stored planes to channels: opaque alpha is dropped, and colour that is all grey is grey.
#include "common/image/image.hpp"

#include <algorithm>
#include <cstring>
#include <mutex>

#include "common/image/calibration.hpp"
#include "common/image/decoder.hpp"
#include "common/image/named_planes.hpp"
#include "common/image/naming.hpp"
#include "common/image/series.hpp"

namespace homcert::image {
namespace {

template <class Test>
bool every_band(const ImageInfo& info, Test test) {
  constexpr size_t band_pixels = 1 << 24;
  const size_t step = band_pixels / info.width + 1;
  for (size_t frame = 0; frame < info.frames; ++frame) {
    for (size_t slice = 0; slice < info.depth; ++slice) {
      for (size_t top = 0; top < info.height; top += step) {
        if (!test(slice, frame, Rows{top, std::min(step, info.height - top)})) return false;
      }
    }
  }
  return true;
}

// In memory: 1 for a float, else the largest value.
uint64_t opaque_sample(SampleType type) {
  if (type.kind == SampleType::floating) return type.bytes() == 4 ? 0x3F800000 : 0x3FFULL << 52;
  const unsigned value_bits = type.bits - (type.kind == SampleType::signed_integer ? 1 : 0);
  return value_bits == 0 ? 0 : UINT64_MAX >> (64 - value_bits);
}

bool alpha_is_opaque(Decoder& decoder) {
  const size_t size = decoder.type.bytes();
  return every_band(decoder.info, [&](size_t slice, size_t frame, Rows rows) {
    const Buffer band = allocate(rows.count * decoder.row_bytes());
    decoder.read_plane(decoder.info.channels - 1, slice, frame, rows, band.get());
    // The first sample is opaque, and each equals the next.
    return load_unsigned(band.get(), size, false) == opaque_sample(decoder.type) &&
           std::memcmp(band.get(), band.get() + size, rows.count * decoder.row_bytes() - size) == 0;
  });
}

bool colours_are_equal(Decoder& decoder) {
  return every_band(decoder.info, [&](size_t slice, size_t frame, Rows rows) {
    const size_t bytes = rows.count * decoder.row_bytes();
    const Buffer red = allocate(bytes), other = allocate(bytes);
    decoder.read_plane(0, slice, frame, rows, red.get());
    for (const size_t channel : {1, 2}) {
      decoder.read_plane(channel, slice, frame, rows, other.get());
      if (std::memcmp(red.get(), other.get(), bytes) != 0) return false;
    }
    return true;
  });
}

std::shared_ptr<Decoder> selected(std::shared_ptr<Decoder> decoder, const Selection& selection) {
  choose_series(*decoder, selection.series);
  return with_axes(std::move(decoder), selection.axes);
}

class FileImage final : public Image {
 public:
  FileImage(std::string name, std::shared_ptr<Decoder> decoder, const Selection& selection)
      : name_(std::move(name)), decoder_(selected(std::move(decoder), selection)), info_(decoder_->info) {
    require_size_within_limits(info_);
    info_.sample_type = decoder_->type.name();
    if (info_.calibration && was_judged_otherwise(*info_.calibration)) {
      info_.revisions.push_back({Revision::Kind::figure, coded("revised_screen_resolution")});
    }
    if (decoder_->alpha) --info_.channels;
    if (decoder_->colour) {
      info_.channel_names = {"red", "green", "blue"};
      info_.equal_colours = colours_are_equal(*decoder_);
    }
    if (info_.equal_colours) {
      info_.channels = 1;
      info_.channel_names.clear();
    }
    if (decoder_->alpha && !alpha_is_opaque(*decoder_)) keep_alpha();
  }

  const ImageInfo& info() const override { return info_; }

  Stack read(size_t channel, size_t frame) const override {
    const std::lock_guard lock(mutex_);
    return naming(name_, [&] { return decoder_->read(stored_channel(channel, frame), frame); });
  }

  Stack read_rows(size_t channel, size_t slice, size_t frame, Rows rows) const override {
    const std::lock_guard lock(mutex_);
    return naming(name_, [&] { return decoder_->read_rows(stored_channel(channel, frame), slice, frame, rows); });
  }

  std::optional<Stack> read_indices(size_t frame) const override {
    const std::lock_guard lock(mutex_);
    return naming(name_, [&]() -> std::optional<Stack> {
      if (frame >= info_.frames) throw InputError("no frame " + std::to_string(frame + 1));
      const Buffer indices = allocate(info_.depth * decoder_->plane_bytes());
      for (size_t slice = 0; slice < info_.depth; ++slice) {
        if (!decoder_->read_indices(slice, frame, indices.get() + slice * decoder_->plane_bytes())) return {};
      }
      return make_stack(info_, decoder_->type, indices.get(), indices);
    });
  }

 private:
  size_t stored_channel(size_t channel, size_t frame) const {
    if (info_.equal_colours && channel < 3) channel = 0;
    if (channel >= info_.channels) throw InputError("no channel " + std::to_string(channel + 1));
    if (frame >= info_.frames) throw InputError("no frame " + std::to_string(frame + 1));
    const bool is_alpha = has_alpha_ && channel + 1 == info_.channels;
    return is_alpha ? decoder_->info.channels - 1 : channel;
  }

  // A drawing may lie in its alpha alone. As a channel of its own, it makes the user choose.
  void keep_alpha() {
    has_alpha_ = true;
    info_.equal_colours = false;
    info_.channel_names.resize(info_.channels, info_.channels == 1 ? "grey" : "");
    info_.channel_names.emplace_back("alpha");
    ++info_.channels;
    info_.warnings.push_back(coded("transparent", {{"channel", info_.channels}}));
  }

  std::string name_;
  std::shared_ptr<Decoder> decoder_;
  ImageInfo info_;
  bool has_alpha_ = false;
  mutable std::mutex mutex_;  // decoders have state
};

}  // namespace

Stack Decoder::read(size_t channel, size_t frame) {
  const Buffer samples = allocate(info.depth * plane_bytes());
  for (size_t slice = 0; slice < info.depth; ++slice) {
    read_plane(channel, slice, frame, all_rows(), samples.get() + slice * plane_bytes());
  }
  return make_stack(info, type, samples.get(), samples);
}

Stack Decoder::read_rows(size_t channel, size_t slice, size_t frame, Rows rows) {
  const Buffer samples = allocate(rows.count * row_bytes());
  read_plane(channel, slice, frame, rows, samples.get());
  return make_stack({.width = info.width, .height = rows.count}, type, samples.get(), samples);
}

void PictureDecoder::read_plane(size_t channel, size_t /*slice*/, size_t /*frame*/, Rows rows, uint8_t* out) {
  if (!pixels_) pixels_ = decode();
  const SampleType in_memory{type.kind, static_cast<unsigned>(8 * type.bytes())};
  const PackedSamples samples{pixels_.get(), in_memory};
  samples.unpack(rows.top * info.width * info.channels + channel, info.channels, rows.count * info.width, out);
}

Stack PictureDecoder::read(size_t channel, size_t frame) {
  if (info.channels > 1) return Decoder::read(channel, frame);
  if (!pixels_) pixels_ = decode();
  return make_stack(info, type, pixels_.get(), pixels_);
}

Message lossy_warning(const std::string& method) { return coded("lossy", {{"method", method}}); }

std::unique_ptr<Image> image_of(const std::string& name, std::shared_ptr<Decoder> decoder, const Selection& selection) {
  return naming(name, [&] { return std::make_unique<FileImage>(name, std::move(decoder), selection); });
}

}  // namespace homcert::image

namespace homcert {

std::unique_ptr<Image> open_image(const FileBytes& file, const Selection& selection) {
  return image::image_of(file.name, image::naming(file.name, [&] { return image::open_decoder(file); }), selection);
}

}  // namespace homcert
