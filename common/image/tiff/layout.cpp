#include "common/image/tiff/layout.hpp"

#include <tiff.h>

#include "common/image/calibration.hpp"
#include "common/image/samples.hpp"

namespace homcert::image {
namespace {

constexpr uint64_t metamorph_planes_tag = 33629;
constexpr uint64_t fluoview_tag = 34361;

// These programs put channels and frames in pages too, and say which in ways that are not read.
const char* unread_dialect(const TiffStructure& file, size_t page) {
  if (file.find(page, metamorph_planes_tag)) return "MetaMorph";
  if (file.find(page, fluoview_tag)) return "FluoView";
  for (const std::string_view software : file.texts(page, TIFFTAG_SOFTWARE)) {
    if (software.starts_with("SI.")) return "ScanImage";
    if (software.starts_with("MetaSeries")) return "MetaMorph";
    if (software.starts_with("PerkinElmer-QPI")) return "PerkinElmer";
  }
  return nullptr;
}

TiffLayout plain_layout(const TiffStructure& file, size_t page, const TiffFacts& facts) {
  TiffLayout layout;
  layout.depth = facts.pages;
  const std::optional<TiffEntry> planes = file.find(page, metamorph_planes_tag);
  if (planes && planes->count > 1 && facts.pages == 1) {
    layout.format = "MetaMorph STK";
    layout.depth = planes->count;
  }
  const char* dialect = unread_dialect(file, page);
  if (dialect != nullptr && layout.depth > 1) {
    layout.warnings.push_back(std::string("every plane of this ") + dialect +
                              " file is read as a slice; if some are channels or frames, import "
                              "it into Fiji with Bio-Formats and save it as TIFF");
  }
  return layout;
}

TiffLayout dialect_layout(const TiffStructure& file, size_t page, const TiffFacts& facts) {
  if (const std::optional<TiffEntry> record = file.find(0, lsm_tag)) {
    return lsm_layout(file.bytes(), record->position, facts);
  }
  // Micro-Manager writes both OME-XML and an ImageJ description, and only the first is exact.
  for (const auto parse : {ome_layout, imagej_layout, shaped_layout}) {
    for (const size_t directory : {size_t{0}, page}) {
      for (const std::string_view text : file.texts(directory, TIFFTAG_IMAGEDESCRIPTION)) {
        if (std::optional<TiffLayout> layout = parse(text, facts)) return *layout;
      }
    }
  }
  return plain_layout(file, page, facts);
}

}  // namespace

uint64_t TiffLayout::planes() const { return product({channels, depth, frames}); }

size_t TiffLayout::plane(size_t channel, size_t slice, size_t frame) const {
  size_t index = 0;
  for (auto axis = order.rbegin(); axis != order.rend(); ++axis) {
    if (*axis == 'C') index = index * channels + channel;
    if (*axis == 'Z') index = index * depth + slice;
    if (*axis == 'T') index = index * frames + frame;
  }
  return index;
}

TiffLayout find_layout(const TiffStructure& file, size_t first_page, TiffFacts facts) {
  facts.x_density = file.number(first_page, TIFFTAG_XRESOLUTION).value_or(0);
  facts.y_density = file.number(first_page, TIFFTAG_YRESOLUTION).value_or(facts.x_density);
  TiffLayout layout = dialect_layout(file, first_page, facts);
  const double unit = file.number(first_page, TIFFTAG_RESOLUTIONUNIT).value_or(RESUNIT_INCH);
  if (!layout.calibration && layout.trust_resolution_tags && (unit == RESUNIT_INCH || unit == RESUNIT_CENTIMETER)) {
    layout.calibration = calibration_from_density(
        facts.x_density, facts.y_density, unit == RESUNIT_INCH ? micrometres_per_inch : micrometres_per_centimetre);
  }
  return layout;
}

}  // namespace homcert::image
