// A TIFF's pages, arranged by the layout of one series, with the values that its metadata gives them.
#include <algorithm>

#include "common/format/errors.hpp"
#include "common/image/decoder.hpp"
#include "common/image/naming.hpp"
#include "common/image/tiff/layout.hpp"
#include "common/image/tiff/reader.hpp"

namespace homcert::image {
namespace {

const char* lossy_method(uint16_t compression) {
  if (compression == COMPRESSION_JPEG || compression == COMPRESSION_OJPEG) return "JPEG compression";
  if (compression == COMPRESSION_WEBP) return "WebP compression, as usually set,";
  return compression == COMPRESSION_PIXARLOG ? "PixarLog compression" : nullptr;
}

struct TiffFile {
  explicit TiffFile(const FileBytes& file) : structure(file), for_libtiff(file) {}

  TiffStructure structure;
  FileBytes for_libtiff;  // a repaired copy, if it needs one
};

class TiffDecoder final : public Decoder {
 public:
  explicit TiffDecoder(const FileBytes& bytes) {
    TiffFile& file = *files_.emplace_back(std::make_unique<TiffFile>(bytes));
    if (auto repaired = file.structure.find(0, lsm_tag) ? repair_lsm(file.structure) : std::nullopt) {
      file.for_libtiff = {bytes.name, std::make_shared<const std::string>(std::move(*repaired))};
    }
    series_ = find_series(file.structure);
  }

  explicit TiffDecoder(const std::vector<FileBytes>& set) {
    std::vector<const TiffStructure*> structures;
    for (const FileBytes& member : set) {
      files_.push_back(naming(member.name, [&]() -> std::unique_ptr<TiffFile> {
        if (is_tiff(*member.bytes)) return std::make_unique<TiffFile>(member);
        if (files_.empty()) return nullptr;
        throw InputError("it is not a TIFF");
      }));
      structures.push_back(files_.back() ? &files_.back()->structure : nullptr);
    }
    series_ = ome_set_series(set.at(0), structures);
  }

  size_t series_count() const override { return series_.count; }

  void select_series(size_t series) override {
    layout_ = series_.layout(series);
    format_ = select(layout_.pages[0]).format;
    info = {.format = layout_.format,
            .width = format_.width,
            .height = format_.height,
            .depth = layout_.depth,
            .frames = layout_.frames,
            .calibration = layout_.calibration,
            .warnings = layout_.warnings,
            .revisions = layout_.revisions,
            .series_name = layout_.name};
    if (series_.count > 1) info.revisions.push_back({Revision::Kind::newly_read, "a TIFF may hold several series"});
    layout_.acquisition.describe(info);
    axes_warning = layout_.axes_warning;
    axes_refusal = layout_.axes_refusal;
    require_size_within_limits(info);
    const bool shown_alike = check_pages();
    set_type();
    settle_palette(shown_alike);
    set_channels();
  }

  void read_plane(size_t channel, size_t slice, size_t frame, Rows rows, uint8_t* out) override {
    read_stored(layout_.plane(channel / per_plane_, slice, frame) * per_plane_ + channel % per_plane_, rows, out);
  }

  bool read_indices(size_t slice, size_t frame, uint8_t* out) override {
    if (look_up_palette_) read_sample(layout_.plane(0, slice, frame), 0, all_rows(), out);
    return look_up_palette_;
  }

  StoredShape stored_shape(const NamedAxes& named) override {
    StoredShape shape{layout_.stored_shape, per_plane_};
    if (shape.lengths.empty()) {
      for (const char axis : layout_.order) shape.lengths.insert(shape.lengths.begin(), layout_.length(axis));
    }
    if (per_plane_ > 1) shape.lengths.push_back(per_plane_);
    require_pixel_axes(named, shape);
    return shape;
  }

  void read_stored(size_t index, Rows rows, uint8_t* out) override {
    const size_t plane = index / per_plane_;
    const size_t sample = index % per_plane_;
    if (!look_up_palette_) return read_sample(plane, sample, rows, out);
    read_sample(plane, sample < 3 ? 0 : sample - 2, rows, out);
    if (sample < 3) look_up(sample, rows, out);
  }

 private:
  // One file of a set is open at a time, since each reader keeps a decoded page.
  const TiffPage& select(const PagePlace& place) {
    const TiffFile& file = *files_[place.file];
    if (!reader_ || open_file_ != place.file) {
      reader_.reset();
      reader_ = std::make_unique<TiffReader>(file.for_libtiff);
      open_file_ = place.file;
    }
    return reader_->select(file.structure.directories()[place.directory]);
  }

  bool index_is_certain() const {
    return layout_.index == TiffLayout::Index::certain || layout_.channels > 1 ||
           (layout_.samples_are_channels && format_.samples > 1);
  }

  // False if they differ in how they are displayed. A table that is only for display may be on some pages alone.
  bool check_pages() {
    if (layout_.pages.size() == 1 && layout_.planes() > 1) {
      reader_->require_following(layout_.planes());
    } else if (layout_.pages.size() != layout_.planes()) {
      throw InputError("its description declares " + std::to_string(layout_.planes()) + " planes, but it has " +
                       std::to_string(layout_.pages.size()) + " pages: it is cut short, or holds several images");
    }
    std::vector<uint64_t> least_file_bytes(files_.size());
    std::vector<uint64_t> surplus_bytes(files_.size());
    const char* lossy = nullptr;
    bool shown_alike = true;
    for (const PagePlace& place : layout_.pages) {
      const TiffPage& page = select(place);
      PageFormat format = page.format;
      shown_alike = shown_alike && format.photometric == format_.photometric;
      if (index_is_certain() || layout_.index == TiffLayout::Index::measured) format.photometric = format_.photometric;
      if (format != format_) {
        throw InputError("its pages differ: page " + std::to_string(place.directory + 1) + " is " + page.format.text() +
                         ", but the first is " + format_.text() + "; save one image to a file");
      }
      if (lossy == nullptr) lossy = lossy_method(page.compression);
      // Pages and strips could all point at the same bytes, and have them decoded over and over.
      const size_t file_bytes = files_[place.file]->structure.file().size();
      least_file_bytes[place.file] += page.least_file_bytes;
      surplus_bytes[place.file] += page.surplus_bytes;
      if (least_file_bytes[place.file] > file_bytes || surplus_bytes[place.file] > 2 * file_bytes) {
        cut_short("it is too small to hold all its pages");
      }
    }
    if (lossy != nullptr) info.warnings.push_back(lossy_warning(lossy));
    return shown_alike;
  }

  void set_type() {
    type = format_.type;
    if (type.kind != SampleType::unsigned_integer) return;
    if (layout_.offset_by_32768) {
      type.kind = SampleType::signed_integer;
      info.revisions.push_back({Revision::Kind::pixels, coded("revised_signed_16")});
    } else if (layout_.true_type && layout_.true_type->bits == type.bits) {
      type = *layout_.true_type;
      info.revisions.push_back({Revision::Kind::pixels, coded("revised_sample_type")});
    }
  }

  template <class Test>
  bool every_palette(Test test) {
    return std::ranges::all_of(layout_.pages, [&](const PagePlace& place) {
      select(place);
      return test(reader_->palette());
    });
  }

  void settle_palette(bool shown_alike) {
    look_up_palette_ = false;
    if (index_is_certain()) return;
    if (!shown_alike) info.revisions.push_back(index_revision());
    if (!shown_alike || format_.photometric != PHOTOMETRIC_PALETTE) return;
    const bool can_index = type.kind == SampleType::unsigned_integer && type.bits <= 16;
    if (layout_.index == TiffLayout::Index::measured) {
      look_up_palette_ = can_index && every_palette([](const Palette& palette) { return palette.is_identity(); });
      // The file says that it has one channel, so that one has no second number.
      const auto is_red = [](const Palette& palette) { return (palette.index_colours() & 1) != 0; };
      if (can_index && !look_up_palette_ && every_palette(is_red)) info.index_colours = 1;
    } else {
      if (!can_index) throw InputError("a palette cannot go with " + type.name() + " samples");
      const Palette last = reader_->palette();
      look_up_palette_ = !last.is_for_display() || !every_palette([&](const Palette& other) { return other == last; });
      if (!look_up_palette_) info.index_colours = last.index_colours();
    }
    if (!look_up_palette_) info.revisions.push_back(index_revision());
    if (look_up_palette_) type.bits = type.bits <= 8 ? 8 : 16;
  }

  void set_channels() {
    per_plane_ = format_.samples + (look_up_palette_ ? 2 : 0);
    info.channels = product({layout_.channels, per_plane_});
    const bool rgb = !layout_.samples_are_channels &&
                     (format_.photometric == PHOTOMETRIC_RGB || format_.photometric == PHOTOMETRIC_YCBCR);
    alpha = layout_.channels == 1 && format_.alpha && !layout_.samples_are_channels;
    colour = layout_.channels == 1 && (rgb || look_up_palette_) && per_plane_ == (alpha ? 4 : 3);
    if (layout_.channels > 1 && per_plane_ > 1) {
      axes_warning = coded("colours_as_channels", {{"channels", layout_.channels}, {"colours", per_plane_}});
    }
    const std::vector<std::string>& names = layout_.channel_names;
    const auto unnamed = static_cast<size_t>(std::count(names.begin(), names.end(), ""));
    if (format_.photometric == PHOTOMETRIC_SEPARATED && info.channels == 4 && !alpha) {
      info.channel_names = {"cyan", "magenta", "yellow", "black"};
    } else if (!alpha && names.size() == info.channels && unnamed < names.size()) {
      info.channel_names = names;
    }
  }

  void read_sample(size_t plane, size_t sample, Rows rows, uint8_t* out) {
    const bool has_page = layout_.pages.size() == layout_.planes();
    select(layout_.pages[has_page ? plane : 0]);
    has_page ? reader_->read(sample, rows, out) : reader_->read_following(plane, sample, rows, out);
    if (!layout_.offset_by_32768) return;
    for (size_t high = 1; high < rows.count * row_bytes(); high += 2) out[high] ^= 0x80;
  }

  // Replaces each index by one component of its colour.
  void look_up(size_t component, Rows rows, uint8_t* pixels) const {
    const Palette palette = reader_->palette();
    const auto replace = [&]<class Sample>(Sample* samples) {
      for (Sample& sample : std::span(samples, info.width * rows.count)) {
        sample = static_cast<Sample>(palette.colours[sample][component]);
      }
    };
    type.bits == 8 ? replace(pixels) : replace(reinterpret_cast<uint16_t*>(pixels));
  }

  std::vector<std::unique_ptr<TiffFile>> files_;
  TiffSeries series_;
  std::unique_ptr<TiffReader> reader_;
  size_t open_file_ = 0;
  TiffLayout layout_;
  PageFormat format_;
  size_t per_plane_ = 1;  // channels
  bool look_up_palette_ = false;
};

}  // namespace

std::unique_ptr<Decoder> open_tiff(const FileBytes& file) { return std::make_unique<TiffDecoder>(file); }

std::unique_ptr<Decoder> open_tiff_set(const std::vector<FileBytes>& files) {
  return std::make_unique<TiffDecoder>(files);
}

}  // namespace homcert::image
