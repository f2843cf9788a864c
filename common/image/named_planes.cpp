#include "common/image/named_planes.hpp"

#include <algorithm>

#include "common/image/refusals.hpp"

namespace homcert::image {
namespace {

class NamedPlanes final : public Decoder {
 public:
  NamedPlanes(std::shared_ptr<Decoder> stored, const NamedAxes& named) : stored_(std::move(stored)) {
    const StoredShape shape = stored_->stored_shape(named);
    planes_ = arrange_planes(named, shape);
    info = stored_->info;
    type = stored_->type;
    if (planes_.channels != info.channels) info.channel_names.clear();
    if (planes_.channels == info.channels && planes_.channels == shape.samples && planes_.order.starts_with('C')) {
      colour = stored_->colour;
      alpha = stored_->alpha;
    }
    info.channels = planes_.channels;
    info.depth = planes_.depth;
    info.frames = planes_.frames;
  }

  void read_plane(size_t channel, size_t slice, size_t frame, Rows rows, uint8_t* out) override {
    stored_->read_stored(planes_.plane(channel, slice, frame), rows, out);
  }

 private:
  std::shared_ptr<Decoder> stored_;
  PlaneOrder planes_;
};

}  // namespace

StoredShape Decoder::stored_shape(const NamedAxes& named) {
  StoredShape shape{{info.frames, info.depth, info.channels}, colour || alpha ? info.channels : 1};
  require_pixel_axes(named, shape);
  return shape;
}

void Decoder::read_stored(size_t index, Rows rows, uint8_t* out) {
  read_plane(index % info.channels, index / info.channels % info.depth, index / info.channels / info.depth, rows, out);
}

std::shared_ptr<Decoder> with_axes(std::shared_ptr<Decoder> decoder, const std::string& axes) {
  if (!axes.empty()) return std::make_shared<NamedPlanes>(std::move(decoder), require_axes(axes));
  if (!decoder->axes_refusal.empty()) {
    const std::vector<Revision>& revisions = decoder->info.revisions;
    const auto misread = std::ranges::find(revisions, Revision::Kind::pixels, &Revision::kind);
    if (misread != revisions.end()) throw NowRefused(decoder->axes_refusal, misread->what, misread->version);
    throw Fault(decoder->axes_refusal);
  }
  if (!decoder->axes_warning.empty()) decoder->info.warnings.push_back(decoder->axes_warning);
  return decoder;
}

}  // namespace homcert::image
