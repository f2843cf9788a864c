// Which plane of a TIFF is which series, channel, slice and frame, by each dialect's metadata.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

#include "common/image/acquisition.hpp"
#include "common/image/axes.hpp"
#include "common/image/samples.hpp"
#include "common/image/tiff/structure.hpp"

namespace homcert::image {

// What a page's own tags say, for the metadata to be held against.
struct PageFacts {
  PageFacts(const TiffStructure& file, size_t directory);

  uint64_t width, height, samples, bits, sample_format, photometric;

  auto operator<=>(const PageFacts&) const = default;  // NOLINT(modernize-use-nullptr): it compares with 0
};

// A page's resolution tags.
struct Resolution {
  Resolution(const TiffStructure& file, size_t directory);

  double x, y;  // pixels a unit, or 0
  double unit;  // in micrometres, or 0 if it is no length
};

struct PagePlace {
  size_t file = 0;  // of an OME set
  size_t directory = 0;
};

// One series. Its channels are planes of their own, and each has all the samples of a page.
struct TiffLayout : PlaneOrder {
  // Version 1 applied a colour table unless the index was `certain`.
  enum class Index : uint8_t { doubtful, measured, certain };

  std::string format = "TIFF";
  std::string name;
  std::vector<PagePlace> pages;        // one for each plane, or the one that all planes follow
  std::vector<uint64_t> stored_shape;  // for --axes, if it is not that of `order`

  Index index = Index::doubtful;
  bool samples_are_channels = false;    // even if the tags call them colours
  std::optional<SampleType> true_type;  // of samples that the tags call unsigned, with as many bits
  bool offset_by_32768 = false;         // if they are 16-bit unsigned
  std::vector<std::string> channel_names;
  std::optional<Calibration> calibration;
  std::vector<Message> warnings;
  Message axes_warning, axes_refusal;  // as in Decoder
  std::vector<Revision> revisions;
  Acquisition acquisition;

  void set_pages(std::span<const size_t> directories);
};

// Layouts are made on demand, so that one which throws leaves the others readable. They refer to the files.
struct TiffSeries {
  size_t count = 1;
  std::function<TiffLayout(size_t)> layout;
};

using Pages = std::vector<size_t>;  // directories

// Those that are not thumbnails, levels of a pyramid or transparency masks.
Pages full_pages(const TiffStructure& file);
// Of directory 0, then of the page.
std::vector<std::string_view> descriptions(const TiffStructure& file, size_t page);
std::optional<Calibration> tag_calibration(const TiffStructure& file, size_t page);

TiffSeries find_series(const TiffStructure& file);

// The dialects. Each throws for damaged metadata, and gives nothing if the file is not in its dialect.

bool is_imagej(std::string_view description);
TiffLayout imagej_layout(std::string_view description, const TiffStructure& file, const Pages& pages);

// All but `pages`, since it takes as many as it has planes. `pages_left` includes this one.
std::optional<TiffLayout> shaped_layout(std::string_view description, const PageFacts& page, size_t pages_left);

constexpr uint64_t micro_manager_tag = 51123;
bool is_ndtiff(const TiffStructure& file);
std::optional<TiffSeries> micro_manager_series(const TiffStructure& file, const Pages& pages);

constexpr uint64_t lsm_tag = 34412;
// `position` is that of the record which the tag holds.
TiffSeries lsm_series(const TiffStructure& file, uint64_t position, const Pages& pages);
// A copy in which Zeiss's departures from TIFF are put right, if the file has any.
std::optional<std::string> repair_lsm(const TiffStructure& file);

std::optional<TiffSeries> ome_series(std::string_view description, const TiffStructure& file);
// `files` are as read_ome_set gives them. The first is null if it is XML and not a TIFF.
TiffSeries ome_set_series(const FileBytes& first_file, const std::vector<const TiffStructure*>& files);

}  // namespace homcert::image
