#include "common/recipe/raster.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "common/io/passes.hpp"
#include "common/io/stop.hpp"
#include "common/recipe/pixels.hpp"

namespace homcert {
namespace {

Samples none_of_type(const Samples& like) {
  return std::visit([](auto samples) -> Samples { return decltype(samples)(); }, like);
}

std::vector<size_t> shape_of(size_t depth, size_t height, size_t width) {
  return depth == 1 ? std::vector{height, width} : std::vector{depth, height, width};
}

Raster held_if_small(Raster raster) {
  return raster.banding().holds(raster.shape) ? raster.whole() : std::move(raster);
}

template <class T>
Stack projected_rows(const Raster& volume, Rows rows) {
  std::vector<T> largest;
  for (size_t z = 0; z < volume.depth(); ++z) {
    const Stack band = volume.rows(z, rows);
    const std::span<const T> samples = samples_as<T>(band);
    if (z == 0) largest.assign(samples.begin(), samples.end());
    for (size_t i = 0; z > 0 && i < largest.size(); ++i) {
      largest[i] = samples[i] > largest[i] || std::isnan(largest[i]) ? samples[i] : largest[i];
    }
  }
  return make_stack({rows.count, volume.width()}, std::move(largest));
}

}  // namespace

bool Banding::holds(const std::vector<size_t>& shape) const {
  return std::accumulate(shape.begin(), shape.end(), size_t{1}, std::multiplies()) <= most_pixels_held;
}

Raster::Raster(Stack held) : shape(held.shape), type(none_of_type(held.samples)), held_(std::move(held)) {}

Raster::Raster(std::vector<size_t> sides, const Samples& like, RowMaker make, Banding banding, size_t halo)
    : shape(std::move(sides)), type(none_of_type(like)), make_(std::move(make)), banding_(banding), halo_(halo) {}

size_t Raster::band_rows() const {
  constexpr size_t band_pixels = 1 << 22;
  return banding_.rows != 0 ? banding_.rows : std::max({band_pixels / width(), 2 * halo_, size_t{1}});
}

bool Raster::all_bands(const std::function<bool(const Stack&, size_t)>& test) const {
  if (is_held()) return test(held_, 0);
  for (size_t z = 0; z < depth(); ++z) {
    for (size_t top = 0; top < height(); top += band_rows()) {
      stop_if_asked();
      const Rows band{top, std::min(band_rows(), height() - top)};
      if (!test(make_(z, band), z * height() + top)) return false;
      PassListener::tell(static_cast<double>((z * height() + band.end()) * width()) / static_cast<double>(pixels()));
    }
  }
  return true;
}

void Raster::for_each_band(const std::function<void(const Stack&, size_t)>& visit) const {
  all_bands([&](const Stack& band, size_t first_row) {
    visit(band, first_row);
    return true;
  });
}

Stack Raster::whole() const {
  if (is_held()) return held_;
  const auto gather = [&]<class T>(std::span<const T> /*type*/) {
    std::vector<T> all;
    all.reserve(pixels());
    for_each_band([&](const Stack& band, size_t /*first_row*/) {
      const std::span<const T> samples = samples_as<T>(band);
      all.insert(all.end(), samples.begin(), samples.end());
    });
    return make_stack(shape, std::move(all));
  };
  return std::visit(gather, type);
}

Samples RowCursor::row(size_t number) {
  const size_t width = raster_.width(), height = raster_.height();
  if (number < first_ || number >= end_) {
    stop_if_asked();
    const size_t most = raster_.is_held()              ? height
                        : wanted_ == Wanted::most_rows ? raster_.band_rows()
                                                       : 2 * raster_.halo_ + 1;
    const Rows rows{number % height, std::min(most, height - number % height)};
    band_ = raster_.rows(number / height, rows);
    first_ = number;
    end_ = number + rows.count;
  }
  return std::visit([&](auto samples) -> Samples { return samples.subspan((number - first_) * width, width); },
                    band_.samples);
}

Raster read_raster(std::shared_ptr<const Image> image, size_t channel, size_t frame, Banding banding) {
  const std::vector<size_t> shape = shape_of(image->info().depth, image->info().height, image->info().width);
  if (banding.holds(shape)) return image->read(channel, frame);
  const Stack first_row = image->read_rows(channel, 0, frame, {0, 1});
  auto read = [=, image = std::move(image)](size_t slice, Rows rows) {
    return image->read_rows(channel, slice, frame, rows);
  };
  return {shape, first_row.samples, std::move(read), banding};
}

Raster slices_of(const Raster& raster, size_t first, size_t last) {
  const std::vector<size_t> shape = shape_of(last - first + 1, raster.height(), raster.width());
  if (raster.is_held()) {
    Stack part = rows_of(raster.whole(), first - 1, {0, (last - first + 1) * raster.height()});
    part.shape = shape;
    return part;
  }
  const auto cut = [=](size_t slice, Rows rows) { return raster.rows(first - 1 + slice, rows); };
  return held_if_small({shape, raster.type, cut, raster.banding()});
}

Raster project_max(const Raster& raster) {
  if (raster.shape.size() == 2) return raster;
  const auto project = [=](size_t /*slice*/, Rows rows) {
    return std::visit([&]<class T>(std::span<const T> /*type*/) { return projected_rows<T>(raster, rows); },
                      raster.type);
  };
  if (raster.is_held()) return project(0, {0, raster.height()});
  return held_if_small({{raster.height(), raster.width()}, raster.type, project, raster.banding()});
}

}  // namespace homcert
