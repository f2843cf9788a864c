// The pixels of one channel. A small raster holds them. A large one makes them again whenever they are asked for, a
// band of rows at a time, so that an image need not fit in memory. The pixels are the same either way.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "common/image/image.hpp"

namespace homcert {

struct Banding {
  size_t most_pixels_held = 1 << 25;
  size_t rows = 0;  // in a band; 0 leaves that to the width and the halo

  bool holds(const std::vector<size_t>& shape) const;
};

// For work that goes over the pixels hundreds of times.
constexpr Banding always_held{SIZE_MAX};

// Row y of slice z has the number z * height + y. Its functions throw what the reading of its file throws.
class Raster {
 public:
  using RowMaker = std::function<Stack(size_t slice, Rows rows)>;

  Raster() = default;
  Raster(Stack held);  // NOLINT(*-explicit-*): every stack is a raster
  // Each call of `make` also costs `halo` rows on each side.
  Raster(std::vector<size_t> sides, const Samples& like, RowMaker make, Banding banding, size_t halo = 0);

  std::vector<size_t> shape;
  Samples type;  // an empty list of its samples

  size_t width() const { return shape.back(); }
  size_t height() const { return shape[shape.size() - 2]; }
  size_t depth() const { return shape.size() == 3 ? shape[0] : 1; }
  size_t pixels() const { return depth() * height() * width(); }

  bool is_held() const { return !make_; }
  const Banding& banding() const { return banding_; }
  size_t band_rows() const;

  Stack rows(size_t slice, Rows rows) const { return is_held() ? rows_of(held_, slice, rows) : make_(slice, rows); }
  Stack whole() const;

  // From the first row to the last, or until a test fails. What is held is one band.
  bool all_bands(const std::function<bool(const Stack& band, size_t first_row)>& test) const;
  void for_each_band(const std::function<void(const Stack& band, size_t first_row)>& visit) const;

 private:
  friend class RowCursor;

  Stack held_;
  RowMaker make_;
  Banding banding_;
  size_t halo_ = 0;
};

template <class T>
std::span<const T> samples_as(const Stack& stack) {
  return std::get<std::span<const T>>(stack.samples);
}

// Gives rows one by one. It is quick if their numbers ascend.
class RowCursor {
 public:
  enum class Wanted { most_rows, few_rows };
  explicit RowCursor(const Raster& raster, Wanted wanted = Wanted::most_rows) : raster_(raster), wanted_(wanted) {}

  Samples row(size_t number);  // valid until the next call

 private:
  const Raster& raster_;
  Wanted wanted_;
  Stack band_;
  size_t first_ = 0, end_ = 0;
};

Raster read_raster(std::shared_ptr<const Image> image, size_t channel, size_t frame, Banding banding = {});

// Slices `first` to `last` of those that it has, counted from 1. One slice is a flat image.
Raster slices_of(const Raster& raster, size_t first, size_t last);

// The largest value along z. NaN only where every slice has NaN.
Raster project_max(const Raster& raster);

}  // namespace homcert
