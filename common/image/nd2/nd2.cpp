// Nikon ND2, versions 2 and 3: each position is a series, and a picture holds all its channels interleaved.
#include <algorithm>
#include <array>
#include <cmath>

#include "common/format/limits.hpp"
#include "common/image/acquisition.hpp"
#include "common/image/calibration.hpp"
#include "common/image/container.hpp"
#include "common/image/nd2/chunks.hpp"
#include "common/image/nd2/loops.hpp"

namespace homcert::image {
namespace nd2 {
namespace {

SampleType stored_type(const Variant& attributes) {
  constexpr uint64_t unsigned_pixels = 1;
  const auto bits = static_cast<unsigned>(attributes["uiBpcInMemory"].natural());
  if (bits != 8 && bits != 16 && bits != 32) export_instead("an ND2 image of " + std::to_string(bits) + " bits");
  const bool floats = bits == 32 && attributes["ePixelType"].natural() != unsigned_pixels;
  return {floats ? SampleType::floating : SampleType::unsigned_integer, bits};
}

bool is_deflated(const Variant& attributes) {
  enum : uint8_t { lossless, lossy, none };
  const double method = attributes["eCompression"].number.value_or(none);
  if (method == +lossy) export_instead("an ND2 image with lossy JPEG 2000 compression");
  return method == +lossless;
}

class Nd2Decoder final : public ContainerDecoder {
 public:
  explicit Nd2Decoder(const FileBytes& bytes) : ContainerDecoder(bytes, "Nikon ND2"), chunks_(bytes) {
    attributes_ = parse_variant(chunks_.metadata("ImageAttributesLV", "ImageAttributes"));
    if (attributes_.children.empty()) {
      cut_short(chunks_.were_searched() ? "it has neither a map nor image attributes, as when an acquisition crashes, "
                                          "so the size of its pictures is not known"
                                        : "it has no image attributes");
    }
    picture_ = parse_variant(chunks_.metadata("ImageMetadataSeqLV|0", "ImageMetadataSeq|0"));
    // After a crash the attributes may be older than the pictures.
    declared_ = chunks_.were_searched() ? 0 : attributes_["uiSequenceCount"].natural();
    pictures_ = declared_ == 0 ? chunks_.pictures() : std::min(declared_, chunks_.pictures());
    if (pictures_ == 0) cut_short("it holds no whole image");
    loops_ = read_loops(parse_variant(chunks_.metadata("ImageMetadataLV", "ImageMetadata")), pictures_);
    if (declared_ > loops_.planned + 1 || (declared_ > loops_.planned && pictures_ < loops_.planned)) {
      cut_short("it declares " + std::to_string(declared_) + " pictures, and holds " + std::to_string(pictures_));
    }
  }

  size_t series_count() const override { return loops_.series; }

  void select_series(size_t series) override {
    begin_series();
    review_crash();
    locate(series);
    type = stored_type(attributes_);
    deflated_ = is_deflated(attributes_);
    info.width = attributes_["uiWidth"].natural();
    info.height = attributes_["uiHeight"].natural();
    row_bytes_ = attributes_["uiWidthBytes"].natural();
    list_channels();
    count_planes();
    require_size_within_limits(info);
    if (product({info.width, info.channels, type.bytes()}) > row_bytes_) cut_short("its rows cannot hold their pixels");
    require_backing(product({row_bytes_, info.height, info.depth, info.frames}), file().size(), expansion());
    picture_chunk(first_);
    calibrate();
  }

  void read_plane(size_t channel, size_t slice, size_t frame, Rows rows, uint8_t* out) override {
    const Chunk chunk = picture_chunk(first_ + slice * loops_.slices.step + frame * loops_.frames.step);
    const auto copy_row = [&](const void* row, size_t y) {
      const PackedSamples samples{static_cast<const uint8_t*>(row), type};
      samples.unpack(components_[channel], info.channels, info.width, out + (y - rows.top) * row_bytes());
    };
    for (size_t y = rows.top; y < rows.end(); ++y) {
      if (deflated_) {
        copy_row(inflated(chunk) + y * row_bytes_, y);
      } else {
        copy_row(file().read(chunk.position + y * row_bytes_, row_bytes_).data(), y);
      }
    }
  }

 private:
  // The last picture is kept, since it may be asked for a few rows at a time.
  const uint8_t* inflated(const Chunk& chunk) {
    if (inflated_ && inflated_from_ == chunk.position) return inflated_.get();
    inflated_.reset();
    const size_t size = row_bytes_ * info.height;
    const Buffer rows = allocate(size);
    if (inflate_into(file().read(chunk.position, chunk.size), {rows.get(), size}) != size) {
      cut_short("a compressed picture has the wrong size");
    }
    inflated_from_ = chunk.position;
    return (inflated_ = rows).get();
  }

  uint64_t expansion() const { return deflated_ ? deflate_expansion : 1; }

  Chunk picture_chunk(uint64_t number) const {
    const Chunk chunk = chunks_.picture(number);
    require_backing(row_bytes_ * info.height, chunk.size, expansion());
    return chunk;
  }

  void review_crash() {
    if (chunks_.were_searched()) info.warnings.push_back(coded("no_chunk_map"));
    const uint64_t most = std::max(declared_, chunks_.pictures());
    if (most > loops_.planned) {
      info.warnings.push_back(coded("pictures_beyond_plan", {{"pictures", most}, {"planned", loops_.planned}}));
    }
    if (chunks_.were_searched() || std::max(declared_, pictures_) > loops_.planned) {
      info.revisions.push_back({Revision::Kind::newly_read, "an ND2 file is read after a crash", 3});
    }
  }

  // What a loop's turns are, if they show one field again. Without a description they may well be its slices.
  std::string parts_along(const Loop& loop) const {
    if (loop.kind == Loop::time) return "time points";
    if (loop.kind == Loop::focus) return "focus steps";
    return loops_.are_missing && chunks_.were_searched() ? "undescribed pictures" : "";
  }

  // Names a series, and finds its first picture.
  void locate(uint64_t series) {
    first_ = 0;
    Acquisition acquisition{series};
    uint64_t within = loops_.series;
    for (const Loop& loop : loops_.others) {
      within /= loop.count;
      const uint64_t turn = series / within % loop.count;
      first_ += turn * loop.step;
      if (const std::string parts = parts_along(loop); !parts.empty()) {
        acquisition.add_axis(parts, loop.count, turn, within);
      }
      if (loop.kind == Loop::position && !loop.names[turn].empty()) {
        extend_name(info.series_name, loop.names[turn]);
      } else if (loop.count > 1) {
        extend_name(info.series_name, (loop.kind == Loop::position ? "position " : "step ") + std::to_string(turn + 1));
      }
    }
    acquisition.describe(info);
  }

  // An acquisition that was stopped keeps its whole frames, or else the slices of its first.
  void count_planes() {
    if (first_ >= pictures_) throw InputError("the acquisition was stopped before it came to this series");
    const auto turns = [&](const Loop& loop, uint64_t start) {
      return loop.count == 1 ? 1 : std::min(loop.count, (pictures_ - 1 - start) / loop.step + 1);
    };
    info.depth = turns(loops_.slices, first_);
    info.frames = turns(loops_.frames, first_ + (info.depth - 1) * loops_.slices.step);
    if (info.depth < loops_.slices.count) {
      info.warnings.push_back(unfinished_warning(info.depth, loops_.slices.count, "slices"));
    }
    if (info.frames < loops_.frames.count) {
      info.warnings.push_back(unfinished_warning(info.frames, loops_.frames.count, "frames"));
    }
  }

  void list_channels() {
    info.channels = attributes_["uiComp"].natural();
    if (info.channels == 0) cut_short("it has no channels");
    limits::require(info.channels, most_channels, "channels");
    const Variant& planes = picture_["sPicturePlanes"];
    const std::vector<Variant>& listed = planes[planes["sPlaneNew"].children.empty() ? "sPlane" : "sPlaneNew"].children;
    components_.clear();
    for (size_t i = 0; i < listed.size() && components_.size() < info.channels; ++i) {
      // They are named a0, a1 and so on, but need not be listed in that order.
      const Variant& named = planes["sPlaneNew"][std::string("a").append(std::to_string(i))];
      add_plane(named.children.empty() ? listed[i] : named);
    }
    colour = info.channels == 3 && components_.size() == 3 && components_[0] == 2;
    if (components_.size() == info.channels) return;
    info.channel_names.clear();
    components_.resize(info.channels);
    for (size_t i = 0; i < info.channels; ++i) components_[i] = i;
  }

  void add_plane(const Variant& plane) {
    constexpr std::array<const char*, 3> colours{"red", "green", "blue"};
    const size_t first = components_.size();
    const uint64_t count = std::min(plane["uiCompCount"].natural(1), most_channels + 1);
    for (size_t i = 0; i < count; ++i) {
      // A colour camera stores blue first.
      components_.push_back(first + (count == 3 ? 2 - i : i));
      info.channel_names.push_back(plane["sDescription"].text.substr(0, 256));
      if (count > 1) extend_name(info.channel_names.back(), count == 3 ? colours[i] : std::to_string(i + 1));
    }
  }

  void calibrate() {
    constexpr double first_other_axis = 2;  // after x and y come time and z
    if (std::max(picture_["ePictureXAxis"].real(), picture_["ePictureYAxis"].real()) >= first_other_axis) {
      info.warnings.push_back(coded("side_is_no_length"));
      return;
    }
    if (picture_["bCalibrated"].real() == 0) return;
    const double size = picture_["dCalibration"].real(), aspect = picture_["dAspect"].real();
    info.calibration = make_calibration(size, size, info.depth > 1 ? loops_.slices.micrometres : 0);
    if (aspect > 0 && std::abs(aspect - 1) > 0.01) {
      info.warnings.push_back(coded("pixels_not_square"));
    }
  }

  Chunks chunks_;
  Variant attributes_, picture_;
  Loops loops_;
  uint64_t declared_ = 0, pictures_ = 0;

  uint64_t first_ = 0, row_bytes_ = 0;
  bool deflated_ = false;
  Buffer inflated_;
  uint64_t inflated_from_ = 0;
  std::vector<size_t> components_;  // for each channel, its place in a pixel
};

}  // namespace
}  // namespace nd2

std::unique_ptr<Decoder> open_nd2(const FileBytes& file) { return std::make_unique<nd2::Nd2Decoder>(file); }

}  // namespace homcert::image
