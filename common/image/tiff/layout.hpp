// Which plane of a TIFF is which channel, slice and frame, by each dialect's metadata.
#pragma once

#include <cstdint>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/image/image.hpp"
#include "common/image/tiff/structure.hpp"

namespace homcert::image {

// What the TIFF's own tags say, for the metadata to be held against.
struct TiffFacts {
  size_t directories = 1;
  size_t pages = 1;  // directories that are not thumbnails or masks
  size_t width = 1;  // this and the rest are of the first page
  size_t height = 1;
  size_t samples = 1;
  double x_density = 0;  // pixels a unit, or 0
  double y_density = 0;
};

struct TiffLayout {
  std::string format = "TIFF";
  size_t channels = 1;  // that are planes of their own; each has all the samples of a page
  size_t depth = 1;
  size_t frames = 1;
  std::string order = "CZT";  // the axis that varies fastest comes first
  // The directory of each plane. When empty, the planes are the pages in turn, or follow the only
  // page.
  std::vector<size_t> directories;

  bool palette_is_for_display = false;
  bool samples_are_channels = false;  // even if the tags call them colours
  std::vector<std::string> channel_names;
  std::optional<Calibration> calibration;
  bool trust_resolution_tags = true;  // when there is no calibration
  std::vector<std::string> warnings;

  uint64_t planes() const;
  size_t plane(size_t channel, size_t slice, size_t frame) const;
};

// Each gives nothing for a description that is not its dialect's, and throws for a damaged one.
std::optional<TiffLayout> imagej_layout(std::string_view description, const TiffFacts& facts);
std::optional<TiffLayout> ome_layout(std::string_view description, const TiffFacts& facts);
std::optional<TiffLayout> shaped_layout(std::string_view description, const TiffFacts& facts);

constexpr uint64_t lsm_tag = 34412;
// `position` is that of the record which the tag holds.
TiffLayout lsm_layout(std::string_view file, uint64_t position, const TiffFacts& facts);
// A copy in which Zeiss's departures from TIFF are put right, if the file has any.
std::optional<std::string> repair_lsm(const TiffStructure& file);

// `first_page` is a directory.
TiffLayout find_layout(const TiffStructure& file, size_t first_page, TiffFacts facts);

}  // namespace homcert::image
