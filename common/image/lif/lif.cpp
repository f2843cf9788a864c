// Leica LIF: each image of the project is a series, or one series for each of its tiles or positions.
#include <algorithm>

#include "common/format/limits.hpp"
#include "common/image/acquisition.hpp"
#include "common/image/calibration.hpp"
#include "common/image/container.hpp"
#include "common/image/lif/layout.hpp"
#include "common/image/lif/project.hpp"

namespace homcert::image {
namespace lif {
namespace {

// An image that cannot be read keeps one place in the list, and says why when it is selected.
uint64_t series_in(const StoredImage& image) try {
  return read_layout(image.element).series;
} catch (const std::runtime_error&) {
  return 1;
}

class LifDecoder final : public ContainerDecoder {
 public:
  explicit LifDecoder(const FileBytes& bytes) : ContainerDecoder(bytes, "Leica LIF") {
    images_ = read_project(bytes, document_);
    if (images_.empty()) throw InputError("it holds no image");
    for (const StoredImage& image : images_) first_series_.push_back(first_series_.back() + series_in(image));
    limits::require(first_series_.back(), most_series, "series");
  }

  size_t series_count() const override { return first_series_.back(); }

  void select_series(size_t series) override {
    begin_series();
    const size_t index = std::ranges::upper_bound(first_series_, series) - first_series_.begin() - 1;
    const StoredImage& image = images_[index];
    info.series_name = image.path();
    layout_ = read_layout(image.element);
    const uint64_t offset = locate(series, first_series_[index]);
    start_ = image.block.position + offset;
    if (layout_.y.count == 1 && layout_.z.count > 1) {
      std::swap(layout_.y, layout_.z);
      info.warnings.push_back(coded("xz_section"));
    }
    info.width = layout_.x.count;
    info.height = layout_.y.count;
    info.depth = layout_.z.count;
    info.frames = stored_frames(offset, image.block.size);
    info.calibration = make_calibration(layout_.x.micrometres, layout_.y.micrometres, layout_.z.micrometres);
    list_channels();
  }

  void read_plane(size_t channel, size_t slice, size_t frame, Rows rows, uint8_t* out) override {
    const Channel& source = layout_.channels[channel];
    const uint64_t first =
        start_ + source.offset + slice * layout_.z.step + frame * layout_.t.step + rows.top * layout_.y.step;
    Axis down = layout_.y;
    down.count = rows.count;
    // Line by line, along the axis whose samples lie closer together.
    const bool by_rows = layout_.y.count == 1 || layout_.x.step < layout_.y.step;
    const Axis& along = by_rows ? layout_.x : down;
    const Axis& across = by_rows ? down : layout_.x;
    for (size_t line = 0; line < across.count; ++line) {
      const std::string bytes = file().read(first + line * across.step, along.reach() + source.type.bits / 8);
      const SampleRun run{bytes.data(), along.step, along.count, source.type};
      run.copy(type, out + line * (by_rows ? info.width : 1) * type.bytes(), by_rows ? 1 : info.width);
    }
  }

 private:
  // Names a series of the image that starts with series `first`, and returns its offset in the block.
  uint64_t locate(uint64_t series, uint64_t first) {
    Acquisition acquisition{series};
    uint64_t offset = 0, within = layout_.series;
    for (const Axis& axis : layout_.others) {
      within /= axis.count;
      const uint64_t place = (series - first) / within % axis.count;
      offset += place * axis.step;
      extend_name(info.series_name, axis.word() + ' ' + std::to_string(place + 1));
      if (axis.is_within_acquisition()) acquisition.add_axis(axis.word() + 's', axis.count, place, within);
    }
    acquisition.describe(info);
    return offset;
  }

  uint64_t stored_frames(uint64_t offset, uint64_t block_size) {
    if (block_size == 0) throw InputError("the file holds no pixels for this series");
    uint64_t end = 0;  // of the first frame
    for (const Channel& channel : layout_.channels) end = std::max(end, channel.offset + channel.type.bits / 8);
    end += offset + layout_.x.reach() + layout_.y.reach() + layout_.z.reach();
    require_backing(end, block_size, 1);
    if (end + layout_.t.reach() <= block_size) return layout_.t.count;
    const uint64_t frames = (block_size - end) / layout_.t.step + 1;
    info.warnings.push_back(unfinished_warning(frames, layout_.t.count, "frames"));
    return frames;
  }

  void list_channels() {
    type = layout_.channels[0].type;
    for (const Channel& channel : layout_.channels) {
      type = common_type(type, channel.type);
      info.channel_names.push_back(channel.name);
    }
    info.channels = layout_.channels.size();
    colour = layout_.colour;
  }

  pugi::xml_document document_;
  std::vector<StoredImage> images_;
  std::vector<uint64_t> first_series_{0};  // of each image, and then the number of series

  Layout layout_;
  uint64_t start_ = 0;
};

}  // namespace
}  // namespace lif

std::unique_ptr<Decoder> open_lif(const FileBytes& file) { return std::make_unique<lif::LifDecoder>(file); }

}  // namespace homcert::image
