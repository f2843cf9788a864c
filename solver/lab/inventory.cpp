#include "solver/lab/inventory.hpp"

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>

#include "common/format/errors.hpp"
#include "common/image/decoder.hpp"
#include "common/image/naming.hpp"
#include "common/image/series.hpp"
#include "common/recipe/extremes.hpp"
#include "common/recipe/inputs.hpp"

namespace homcert::solver {
namespace {

// Where levels have 53 bits, a larger whole number may have been rounded.
void require_exact(const Extremes& found, const Raster& part) {
  const bool is_whole = std::visit([]<class T>(std::span<const T>) { return std::is_integral_v<T>; }, part.type);
  if (is_whole && std::max(-found.least, found.most) >= std::ldexp(Level{1}, std::numeric_limits<Level>::digits)) {
    throw LimitError("its values are past this system's limit of 53 bits in a level");
  }
}

void widen_range(const Raster& part, std::optional<ValueRange>& range) {
  const Extremes found = extremes_of(part);
  if (found.is_empty) return;
  require_exact(found, part);
  const ValueRange known = range.value_or(ValueRange{found.least, found.most});
  range = {std::min(known.least, found.least), std::max(known.greatest, found.most)};
}

class Stocktaker {
 public:
  Stocktaker(const std::string& path, std::string axes, bool every_plane)
      : input_(read_input(path, 1)), axes_(std::move(axes)), every_plane_(every_plane) {
    // Of these files only some planes are looked at, since they can be very large.
    if (axes_.empty() && image::is_read_in_parts(*input_.files.at(0).bytes)) {
      decoder_ = image::naming(path, [&] { return image::open_decoder(input_.files[0]); });
    }
    count_ = decoder_ ? decoder_->series_count() : input_.is_image() ? input_.count_series() : 1;
  }

  Inventory take(uint64_t chosen) {
    if (chosen > count_ || count_ == 0) input_.open_image({chosen, axes_});  // refuses, and lists what there is
    Inventory inventory{"", count_, {}};
    listed_ = chosen == 0 ? count_ : 1;
    inventory.series.resize(listed_);
    uint64_t number = std::max<uint64_t>(chosen, 1);
    for (SeriesInventory& series : inventory.series) {
      series.number = number++;
      try {
        decoder_ ? examine_planes(series) : examine_stacks(series);
        if (inventory.format.empty()) inventory.format = series.info.format;
      } catch (const std::runtime_error& error) {
        series.problem = error.what();
        if (decoder_) series.info.series_name = decoder_->info.series_name;
      }
    }
    if (inventory.format.empty()) throw InputError(inventory.series.at(0).problem);
    return inventory;
  }

 private:
  static constexpr uint64_t most_pixels_read = 1 << 28, largest_plane_read = 1 << 26;

  void examine_stacks(SeriesInventory& series) {
    const std::shared_ptr<const Image> image = input_.open_image({count_ == 1 ? 0 : series.number, axes_});
    series.info = image->info();
    measure(series, series.info.depth,
            [&](size_t channel, size_t frame) { return read_raster(image, channel, frame); });
  }

  void examine_planes(SeriesInventory& series) {
    image::Decoder& decoder = *decoder_;
    image::naming(input_.path, [&] {
      image::choose_series(decoder, series.number);
      image::require_size_within_limits(decoder.info);
    });
    series.info = decoder.info;
    series.info.sample_type = decoder.type.name();
    // Only the pixels tell whether colour is all grey, or alpha is opaque.
    const bool affordable = every_plane_ || series.info.width * series.info.height <= largest_plane_read;
    if (decoder.colour && affordable && spent_ < most_pixels_read) {
      series.info = input_.open_image({series.number, ""})->info();
    }

    ImageInfo flat = series.info;
    flat.depth = 1;
    const auto read_plane = [&](size_t channel, size_t plane) {
      if (decoder.alpha && !flat.channel_names.empty() && flat.channel_names[channel] == "alpha") channel = 3;
      const image::Buffer samples = image::allocate(decoder.plane_bytes());
      decoder.read_plane(channel, plane % series.info.depth, plane / series.info.depth, decoder.all_rows(),
                         samples.get());
      return image::make_stack(flat, decoder.type, samples.get(), samples);
    };
    series.ranges.resize(flat.channels);
    if (affordable) image::naming(input_.path, [&] { measure(series, 1, read_plane); });
  }

  // A channel is read in parts, each of `planes_each` planes.
  void measure(SeriesInventory& series, uint64_t planes_each, const std::function<Raster(size_t, size_t)>& read_part) {
    const ImageInfo& info = series.info;
    const uint64_t parts = info.depth * info.frames / planes_each;
    const uint64_t cost = image::product({info.width, info.height, planes_each, info.channels});
    uint64_t taken = spent_ < most_pixels_read ? std::clamp<uint64_t>(most_pixels_read / listed_ / cost, 1, parts) : 0;
    if (every_plane_) taken = parts;
    if (!every_plane_) spent_ += taken * cost;
    series.ranges.resize(info.channels);
    for (uint64_t i = 0; i < taken; ++i) {
      const uint64_t part = taken == parts ? i : (2 * i + 1) * parts / (2 * taken);
      for (size_t channel = 0; channel < info.channels; ++channel) {
        widen_range(read_part(channel, part), series.ranges[channel]);
      }
    }
    series.planes_measured = taken * planes_each;
  }

  Input input_;
  std::string axes_;
  bool every_plane_;
  std::unique_ptr<image::Decoder> decoder_;
  uint64_t count_ = 0, listed_ = 0, spent_ = 0;
};

}  // namespace

Inventory take_inventory(const std::string& path, const Selection& selection, bool every_plane) {
  return Stocktaker(path, selection.axes, every_plane).take(selection.series);
}

}  // namespace homcert::solver
