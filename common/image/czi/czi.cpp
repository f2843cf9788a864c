// Zeiss CZI: each scene is a series, and each of its planes is pasted together from tiles.
#include <algorithm>
#include <array>
#include <cstring>
#include <pugixml.hpp>
#include <set>
#include <tuple>

#include "common/format/errors.hpp"
#include "common/image/acquisition.hpp"
#include "common/image/calibration.hpp"
#include "common/image/container.hpp"
#include "common/image/czi/coverage.hpp"
#include "common/image/czi/tile.hpp"

namespace homcert::image {
namespace czi {
namespace {

// The least and the greatest of some coordinates.
struct Span {
  int64_t first = INT64_MAX, last = INT64_MIN;

  void include(int64_t start, uint64_t count = 1) {
    first = std::min(first, start);
    last = std::max(last, start + static_cast<int64_t>(count) - 1);
  }
  size_t size() const { return last - first + 1; }
};

using PlaneKey = std::tuple<int64_t, int64_t, int64_t>;  // channel, frame, slice
PlaneKey plane_of(const Tile& tile) { return {tile.channel, tile.frame, tile.slice}; }

// Along these axes a field is taken again, to be combined into one image.
bool is_within_acquisition(char axis) { return axis == 'H' || axis == 'I' || axis == 'R' || axis == 'V'; }

int64_t place_on(char axis, const OtherAxes& others) { return others.contains(axis) ? others.at(axis) : 0; }

OtherAxes field_of(OtherAxes others) {
  std::erase_if(others, [](const auto& axis) { return is_within_acquisition(axis.first); });
  return others;
}

// An Airyscan's detectors are stored as phases.
bool has_airyscan_channel(pugi::xml_node dimensions) {
  const auto channels = dimensions.child("Channels").children("Channel");
  return std::any_of(channels.begin(), channels.end(), [](const pugi::xml_node& channel) {
    return std::string_view(channel.child_value("ChannelType")).starts_with("AiryScan");
  });
}

class CziDecoder final : public ContainerDecoder {
 public:
  explicit CziDecoder(const FileBytes& bytes) : ContainerDecoder(bytes, "Zeiss CZI"), contents_(read_contents(bytes)) {
    if (!contents_.xml.empty()) parse_metadata_xml(contents_.xml, document_);
    metadata_ = document_.document_element().child("Metadata");
    dimensions_ = metadata_.first_element_by_path("Information/Image/Dimensions");
    is_airyscan_ = has_airyscan_channel(dimensions_);
    for (auto& [others, tiles] : contents_.series) {
      for (const auto& axis : others) {
        if (contents_.series.size() > 1) series_axes_.insert(axis.first);
      }
      // Within a plane, the order of pasting.
      std::ranges::stable_sort(tiles, {},
                               [](const Tile& tile) { return std::pair(plane_of(tile), tile.mosaic_index); });
    }
    find_acquisitions();
  }

  size_t series_count() const override { return contents_.series.size(); }

  void select_series(size_t series) override {
    begin_series();
    name_series(contents_.series[series].first);
    acquisitions_.at(field_of(contents_.series[series].first)).describe(info);
    tiles_ = contents_.series[series].second;
    measure();
    list_channels();
    require_filled();
    if (std::ranges::any_of(tiles_, [&](const Tile& tile) { return sound_mask(tile).has_value(); })) {
      info.revisions.push_back(mask_revision());
    }
    info.calibration = make_calibration(scale("X"), scale("Y"), info.depth > 1 ? scale("Z") : 0);
  }

  void read_plane(size_t channel, size_t slice, size_t frame, Rows rows, uint8_t* out) override {
    const Channel& source = channels_[channel];
    const PlaneKey plane{source.index, frames_.first + static_cast<int64_t>(frame),
                         slices_.first + static_cast<int64_t>(slice)};
    std::memset(out, 0, rows.count * row_bytes());
    for (const Tile& tile : tiles_of(plane)) paste(tile, source.sample, rows, out);
    unfinished_ = std::exchange(still_unfinished_, {});
  }

  Stack read(size_t channel, size_t frame) override {
    require_acquired(channel, frame);
    return Decoder::read(channel, frame);
  }

  Stack read_rows(size_t channel, size_t slice, size_t frame, Rows rows) override {
    require_acquired(channel, frame);
    return Decoder::read_rows(channel, slice, frame, rows);
  }

 private:
  void require_acquired(size_t channel, size_t frame) const {
    const auto stack_of = [](const Tile& tile) { return std::pair<int64_t, int64_t>(tile.channel, tile.frame); };
    const std::pair<int64_t, int64_t> stack(channels_[channel].index, frames_.first + static_cast<int64_t>(frame));
    if (!std::ranges::binary_search(tiles_, stack, {}, stack_of)) {
      throw InputError("channel " + std::to_string(channel + 1) + " was not acquired in frame " +
                       std::to_string(frame + 1) + " of this series");
    }
  }

  struct Channel {
    int32_t index;  // along C
    size_t sample;  // within a pixel
  };

  std::span<const Tile> tiles_of(const PlaneKey& plane) const {
    return {std::ranges::lower_bound(tiles_, plane, {}, plane_of),
            std::ranges::upper_bound(tiles_, plane, {}, plane_of)};
  }

  std::string axis_word(char axis) const {
    static const std::map<char, const char*> words{{'B', "block"},    {'H', "phase"}, {'I', "illumination"},
                                                   {'R', "rotation"}, {'S', "scene"}, {'V', "view"}};
    if (axis == 'H' && is_airyscan_) return "Airyscan detector";
    return words.contains(axis) ? words.at(axis) : std::string("axis ") + axis;
  }

  void find_acquisitions() {
    for (size_t series = 0; series < contents_.series.size(); ++series) {
      const OtherAxes& others = contents_.series[series].first;
      const auto [entry, is_new] = acquisitions_.try_emplace(field_of(others), Acquisition{series});
      if (is_new) continue;
      Acquisition& acquisition = entry->second;
      ++acquisition.series;
      for (const char axis : series_axes_) {
        if (place_on(axis, others) != place_on(axis, contents_.series[acquisition.first].first)) {
          acquisition.add_kind(axis_word(axis) + 's');
        }
      }
    }
  }

  void name_series(const OtherAxes& others) {
    const auto add = [&](char axis) {
      extend_name(info.series_name, axis_word(axis) + ' ' + std::to_string(place_on(axis, others) + 1));
    };
    const pugi::xml_node scenes = dimensions_.child("S").child("Scenes");
    info.series_name = scenes.find_child_by_attribute("Index", std::to_string(place_on('S', others)).c_str())
                           .attribute("Name")
                           .value();
    if (info.series_name.empty() && series_axes_.contains('S')) add('S');
    for (const char axis : series_axes_) {
      if (axis != 'S') add(axis);
    }
  }

  void measure() {
    columns_ = rows_ = slices_ = frames_ = {};
    uint64_t stored = 0;
    for (const Tile& tile : tiles_) {
      stored += least_stored_bytes(tile);
      require_backing(stored, file().size(), 1);
      columns_.include(tile.x, tile.width);
      rows_.include(tile.y, tile.height);
      slices_.include(tile.slice);
      frames_.include(tile.frame);
    }
    info.width = columns_.size();
    info.height = rows_.size();
    info.depth = slices_.size();
    info.frames = frames_.size();
  }

  // Channels are numbered over the whole file, so that a scene that lacks one does not shift the others.
  void list_channels() {
    std::map<int32_t, int32_t> codes = contents_.pixel_types;
    for (const Tile& tile : tiles_) codes[tile.channel] = tile.pixel_type;
    for (const Tile& tile : tiles_) {
      if (codes[tile.channel] != tile.pixel_type) export_instead("a CZI channel whose tiles differ in pixel type");
    }
    std::vector<std::string> names;
    for (const pugi::xml_node channel : dimensions_.child("Channels").children("Channel")) {
      names.emplace_back(channel.attribute("Name").as_string(channel.child_value("Fluor")));
    }

    channels_.clear();
    type = pixel_type(tiles_[0].pixel_type).sample;
    size_t rank = 0;
    for (const auto& [index, code] : codes) {
      const PixelType pixel = pixel_type(code);
      type = common_type(type, pixel.sample);
      const size_t listed = names.size() == codes.size() ? rank++ : static_cast<size_t>(index);
      add_channel(index, pixel, listed < names.size() ? names[listed] : "");
    }
    info.channels = channels_.size();
    colour = codes.size() == 1 && info.channels > 1;
    alpha = colour && info.channels == 4;
    if (std::ranges::all_of(info.channel_names, &std::string::empty)) info.channel_names.clear();
  }

  void add_channel(int32_t index, PixelType pixel, const std::string& name) {
    constexpr std::array<const char*, 4> colours{"red", "green", "blue", "alpha"};
    for (size_t i = 0; i < pixel.samples; ++i) {
      channels_.push_back({index, pixel.samples > 1 && i < 3 ? 2 - i : i});
      info.channel_names.push_back(name);
      if (pixel.samples > 1) extend_name(info.channel_names.back(), colours[i]);
    }
  }

  // What no tile covers is 0. A few tiles far apart must not demand a vast image.
  void require_filled() {
    constexpr uint64_t free_pixels = 1 << 26, most_empty = 256;
    uint64_t pixels = 0, planes = 0;
    for (size_t i = 0; i < tiles_.size(); ++i) {
      pixels += tiles_[i].width * tiles_[i].height;
      if (i == 0 || plane_of(tiles_[i]) != plane_of(tiles_[i - 1])) ++planes;
    }
    const uint64_t stacks = product({info.depth, info.frames});
    const uint64_t declared = product({info.width, info.height, stacks});
    if (stacks / most_empty > planes || (declared > free_pixels && declared / most_empty > pixels)) {
      cut_short("its tiles lie so far apart that they cover almost none of the image");
    }
    if (planes < product({stacks, contents_.pixel_types.size()})) {
      info.warnings.push_back(coded("planes_not_acquired"));
    }
    review_gaps(pixels / planes);
  }

  void review_gaps(uint64_t pixels_of_a_plane) {
    Coverage by_tiles(columns_.first, rows_.first, info.width, info.height), by_valid_pixels = by_tiles;
    uint64_t valid_pixels = 0;
    bool is_masked = false;
    for (const Tile& tile : tiles_of(plane_of(tiles_[0]))) {
      const std::optional<TileMask> mask = sound_mask(tile);
      by_tiles.add(tile);
      by_valid_pixels.add(tile, mask);
      valid_pixels += tile.width * tile.height - (mask ? mask->invalid_pixels() : 0);
      is_masked = is_masked || mask;
    }
    const uint64_t area = info.width * info.height;
    if (pixels_of_a_plane < area || by_tiles.has_gap()) {
      info.warnings.push_back(coded("gaps_between_tiles"));
    } else if (is_masked && (valid_pixels < area || by_valid_pixels.has_gap())) {
      info.warnings.push_back(coded("gaps_in_masks"));
    }
  }

  // A damaged tile is refused when it is read, and leaves the other planes readable.
  std::optional<TileMask> sound_mask(const Tile& tile) const try {
    if (!has_room_for_mask(tile)) return {};
    return read_mask(file(), tile);
  } catch (const InputError&) {
    return {};
  }

  double scale(const char* axis) const {
    const pugi::xml_node distance =
        metadata_.child("Scaling").child("Items").find_child_by_attribute("Distance", "Id", axis);
    return parse_real(distance.child_value("Value")).value_or(0) * micrometres_per_metre;
  }

  void paste(const Tile& tile, size_t sample, Rows rows, uint8_t* out) {
    const size_t left = tile.x - columns_.first, top = tile.y - rows_.first, bottom = top + tile.height;
    if (top >= rows.end() || bottom <= rows.top) return;
    const PixelType pixel = pixel_type(tile.pixel_type);
    const auto kept = unfinished_.find(&tile);
    const std::shared_ptr<const void> pixels = kept != unfinished_.end() ? kept->second : read_tile(file(), tile);
    if (bottom > rows.end()) still_unfinished_[&tile] = pixels;
    const std::optional<TileMask> mask = read_mask(file(), tile);
    const uint8_t* first = static_cast<const uint8_t*>(pixels.get()) + sample * pixel.sample.bytes();
    for (size_t y = std::max(top, rows.top) - top; top + y < std::min(bottom, rows.end()); ++y) {
      uint8_t* line = out + (top + y - rows.top) * row_bytes();
      for (size_t x = 0; x < tile.width;) {
        const size_t end = mask ? mask->end_of_run(x, y) : tile.width;
        const SampleRun run{first + (y * tile.width + x) * pixel.bytes(), pixel.bytes(), end - x, pixel.sample};
        if (!mask || mask->is_valid(x, y)) run.copy(type, line + (left + x) * type.bytes());
        x = end;
      }
    }
  }

  Contents contents_;
  pugi::xml_document document_;
  pugi::xml_node metadata_, dimensions_;
  std::set<char> series_axes_;
  bool is_airyscan_ = false;
  std::map<OtherAxes, Acquisition> acquisitions_;  // by field_of

  std::span<const Tile> tiles_;
  std::vector<Channel> channels_;
  Span columns_, rows_, slices_, frames_;
  // The pixels of the tiles that go on below the rows that were last read, since the next rows will need them.
  std::map<const Tile*, std::shared_ptr<const void>> unfinished_, still_unfinished_;
};

}  // namespace
}  // namespace czi

std::unique_ptr<Decoder> open_czi(const FileBytes& file) { return std::make_unique<czi::CziDecoder>(file); }

}  // namespace homcert::image
