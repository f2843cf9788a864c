#include "solver/lab/report/slice_pictures.hpp"

#include <algorithm>
#include <array>

namespace homcert::report {
namespace {

constexpr size_t longest_side = 16384;
constexpr size_t overlay_pixels = 40'000'000;

size_t reduced(size_t side, size_t factor) { return (side + factor - 1) / factor; }

Picture blank_picture(size_t width, size_t height, size_t factor) {
  Picture picture{static_cast<uint32_t>(reduced(width, factor)), static_cast<uint32_t>(reduced(height, factor))};
  picture.pixels.resize(size_t{picture.width} * picture.height);
  return picture;
}

}  // namespace

size_t reduction_to(size_t pixels, const Mask& mask) {
  size_t factor = reduced(std::max(mask.width(), mask.height()), longest_side);
  while (reduced(mask.width(), factor) * reduced(mask.height(), factor) > pixels) ++factor;
  return factor;
}

Overlays::Overlays(const Mask& mask, const std::vector<size_t>& slices)
    : factor(reduction_to(overlay_pixels / slices.size(), mask)), height_(mask.height()) {
  for (const size_t z : slices) pictures[z] = blank_picture(mask.width(), height_, factor);
}

void Overlays::paint(const solver::Span& span, uint8_t layer) {
  const auto found = pictures.find(span.row / height_);
  if (found == pictures.end()) return;
  Picture& picture = found->second;
  uint8_t* row = &picture.pixels[span.row % height_ / factor * picture.width];
  const size_t end = reduced(span.end, factor);
  for (size_t x = span.begin / factor; x < end; ++x) row[x] |= layer;
}

void Overlays::paint(const Mask& mask, uint8_t layer) {
  solver::for_each_object(mask, Connectivity::face, [&](const auto& spans) {
    for (const solver::Span& span : spans) paint(span, layer);
  });
}

std::string overlay_uri(const Picture& overlay) {
  std::array<uint8_t, 24> palette{};
  for (size_t i = 0; i < palette.size(); ++i) palette[i] = (i / 3 >> i % 3 & 1) != 0 ? 255 : 0;
  return png_uri(overlay, palette);
}

Levels display_levels(const Marker& marker) {
  Levels levels = measure_levels(marker.raw);
  const double past_threshold = 1.5 * static_cast<double>(marker.threshold) - 0.5 * levels.dark;
  levels.bright = std::max(levels.bright, std::min(past_threshold, levels.most));
  return levels;
}

Picture grey_slice(const Raster& raster, const Levels& levels, size_t z, size_t factor) {
  const size_t width = raster.width(), height = raster.height();
  RowCursor cursor(raster);
  // A little over 255, so that the brightest value is not rounded down.
  const double gain = 255.5 / (levels.bright - levels.dark);
  Picture picture = blank_picture(width, height, factor);
  std::vector<double> values(width);
  std::vector<double> sums;
  uint8_t* pixel = picture.pixels.data();
  for (size_t top = 0; top < height; top += factor) {
    const size_t rows = std::min(factor, height - top);
    sums.assign(width, 0);
    for (size_t y = top; y < top + rows; ++y) {
      read_row(cursor, z * height + y, values);
      for (size_t x = 0; x < width; ++x) {
        const double grey = (values[x] - levels.dark) * gain;
        sums[x] += grey > 0 ? std::min(grey, 255.0) : 0;  // NaN is black
      }
    }
    for (size_t left = 0; left < width; left += factor) {
      const size_t columns = std::min(factor, width - left);
      double sum = 0;
      for (size_t x = left; x < left + columns; ++x) sum += sums[x];
      *pixel++ = static_cast<uint8_t>(sum / static_cast<double>(rows * columns));
    }
  }
  return picture;
}

Picture stain_slice(const Marker& stain, const Levels& levels, size_t z, size_t factor) {
  return grey_slice(stain.raw, levels, stain.raw.shape.size() == 3 ? z : 0, factor);
}

}  // namespace homcert::report
