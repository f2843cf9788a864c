// From stored planes to channels: opaque alpha is dropped, and colour that is all grey is grey.
#include "common/image/image.hpp"

#include <algorithm>
#include <cstring>
#include <mutex>

#include "common/image/decoder.hpp"
#include "common/image/naming.hpp"

namespace homcert::image {
namespace {

template <class Test>
bool every_plane(const ImageInfo& info, Test test) {
  for (size_t frame = 0; frame < info.frames; ++frame) {
    for (size_t slice = 0; slice < info.depth; ++slice) {
      if (!test(slice, frame)) return false;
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
  const Buffer plane = allocate(decoder.plane_bytes());
  const size_t size = decoder.type.bytes();
  return every_plane(decoder.info, [&](size_t slice, size_t frame) {
    decoder.read_plane(decoder.info.channels - 1, slice, frame, plane.get());
    // The first sample is opaque, and each equals the next.
    return load_unsigned(plane.get(), size, false) == opaque_sample(decoder.type) &&
           std::memcmp(plane.get(), plane.get() + size, decoder.plane_bytes() - size) == 0;
  });
}

bool colours_are_equal(Decoder& decoder) {
  const Buffer red = allocate(decoder.plane_bytes());
  const Buffer other = allocate(decoder.plane_bytes());
  return every_plane(decoder.info, [&](size_t slice, size_t frame) {
    decoder.read_plane(0, slice, frame, red.get());
    for (const size_t channel : {1, 2}) {
      decoder.read_plane(channel, slice, frame, other.get());
      if (std::memcmp(red.get(), other.get(), decoder.plane_bytes()) != 0) return false;
    }
    return true;
  });
}

std::unique_ptr<Decoder> open_series(const FileBytes& file, uint64_t asked) {
  std::unique_ptr<Decoder> decoder = open_decoder(file);
  const size_t count = decoder->series_count();
  if (asked > count || (asked == 0 && count > 1)) {
    throw InputError("it has " + std::to_string(count) + " series; choose with --series");
  }
  decoder->select_series(asked == 0 ? 0 : asked - 1);
  return decoder;
}

class FileImage final : public Image {
 public:
  FileImage(const FileBytes& file, const Selection& selection)
      : name_(file.name), decoder_(open_series(file, selection.series)), info_(decoder_->info) {
    require_size_within_limits(info_);
    info_.sample_type = decoder_->type.name();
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
    return naming(name_, [&] {
      if (info_.equal_colours && channel < 3) channel = 0;
      if (channel >= info_.channels) throw InputError("no channel " + std::to_string(channel + 1));
      if (frame >= info_.frames) throw InputError("no frame " + std::to_string(frame + 1));
      const bool is_alpha = has_alpha_ && channel + 1 == info_.channels;
      return decoder_->read(is_alpha ? decoder_->info.channels - 1 : channel, frame);
    });
  }

 private:
  // A drawing may lie in its alpha alone. As a channel of its own, it makes the user choose.
  void keep_alpha() {
    has_alpha_ = true;
    info_.equal_colours = false;
    info_.channel_names.resize(info_.channels, info_.channels == 1 ? "grey" : "");
    info_.channel_names.emplace_back("alpha");
    ++info_.channels;
    info_.warnings.push_back("some pixels are transparent; alpha is channel " + std::to_string(info_.channels) +
                             ", and is not applied to the others");
  }

  std::string name_;
  std::unique_ptr<Decoder> decoder_;
  ImageInfo info_;
  bool has_alpha_ = false;
  mutable std::mutex mutex_;  // decoders have state
};

}  // namespace

Stack Decoder::read(size_t channel, size_t frame) {
  const Buffer samples = allocate(info.depth * plane_bytes());
  for (size_t slice = 0; slice < info.depth; ++slice) {
    read_plane(channel, slice, frame, samples.get() + slice * plane_bytes());
  }
  return make_stack(info, type, samples.get(), samples);
}

void PictureDecoder::read_plane(size_t channel, size_t /*slice*/, size_t /*frame*/, uint8_t* out) {
  if (!pixels_) pixels_ = decode();
  const SampleType in_memory{type.kind, static_cast<unsigned>(8 * type.bytes())};
  const PackedSamples samples{pixels_.get(), in_memory};
  samples.unpack(channel, info.channels, info.width * info.height, out);
}

Stack PictureDecoder::read(size_t channel, size_t frame) {
  if (info.channels > 1) return Decoder::read(channel, frame);
  const Buffer samples = decode();
  return make_stack(info, type, samples.get(), samples);
}

std::string lossy_warning(const std::string& method) {
  return method + " is lossy and can add or merge objects; count from the original if you have it";
}

}  // namespace homcert::image

std::unique_ptr<homcert::Image> homcert::open_image(const FileBytes& file, const Selection& selection) {
  return image::naming(file.name, [&] { return std::make_unique<image::FileImage>(file, selection); });
}

size_t homcert::count_series(const FileBytes& file) {
  return image::naming(file.name, [&] { return image::open_decoder(file)->series_count(); });
}
