// The pictures of a slice that viewer.js colours and outlines, in a report and in `homcert view`.
#pragma once

#include <map>
#include <string>
#include <vector>

#include "common/recipe/segmentation.hpp"
#include "solver/homology/complexes/components.hpp"
#include "solver/lab/report/data_uri.hpp"
#include "solver/lab/report/levels.hpp"

namespace homcert::report {

enum Layer : uint8_t { counted_layer = 1, uncounted_layer = 2, region_layer = 4 };

// The least factor by which a slice shrinks to this many pixels, and to sides that a browser can decode.
size_t reduction_to(size_t pixels, const Mask& mask);

// Each pixel has a bit for each of three layers.
class Overlays {
 public:
  Overlays(const Mask& mask, const std::vector<size_t>& slices);

  // What lies on other slices is left out.
  void paint(const solver::Span& span, uint8_t layer);
  void paint(const Mask& mask, uint8_t layer);

  const size_t factor;
  std::map<size_t, Picture> pictures;  // by slice

 private:
  size_t height_;
};

// The layers are red, green and blue.
std::string overlay_uri(const Picture& overlay);

// Where objects are rare, the brightest thousandth is still noise, and must not be shown as white.
Levels display_levels(const Marker& marker);

// Each pixel is the mean of a square of `factor` by `factor` samples.
Picture grey_slice(const Raster& raster, const Levels& levels, size_t z, size_t factor);

// The same of a stain that says where to count. A flat one serves every slice.
Picture stain_slice(const Marker& stain, const Levels& levels, size_t z, size_t factor);

}  // namespace homcert::report
