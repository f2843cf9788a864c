// Zeiss LSM: a little-endian TIFF with a page for each slice and frame, a sample for each channel,
// and a thumbnail after each page.
#include <tiff.h>

#include <algorithm>
#include <bit>
#include <cstring>

#include "common/format/errors.hpp"
#include "common/image/calibration.hpp"
#include "common/image/samples.hpp"
#include "common/image/tiff/layout.hpp"

namespace homcert::image {
namespace {

// Offsets in the CZ_LSMINFO record.
constexpr size_t record_size_field = 4;
constexpr size_t depth_field = 16;
constexpr size_t channels_field = 20;
constexpr size_t frames_field = 24;
constexpr size_t voxel_size_field = 40;  // x, y and z, in metres
constexpr size_t channel_names_field = 108;
constexpr size_t positions_field = 264;
constexpr size_t tiles_field = 268;

// The rest of the file from `position`, which may be nothing.
std::string_view from(std::string_view file, uint64_t position) {
  return file.substr(std::min<uint64_t>(position, file.size()));
}

uint64_t field(std::string_view record, size_t offset, size_t size = 4) {
  if (offset + size > record.size()) cut_short("its LSM metadata runs past its end");
  return load_unsigned(&record[offset], size, false);
}

// A block with the number of names at 8 and their offset at 16. Each name follows its length.
std::vector<std::string> channel_names(std::string_view block, size_t channels) {
  if (field(block, 8) != channels) return {};
  std::vector<std::string> names;
  std::string_view rest = from(block.substr(0, field(block, 0)), field(block, 16));
  while (names.size() < channels && rest.size() > 4 && field(rest, 0) <= rest.size() - 4) {
    const std::string_view name = rest.substr(4, field(rest, 0));
    names.emplace_back(name.substr(0, name.find('\0')));
    rest.remove_prefix(4 + name.size());
  }
  return names;
}

class Patches {
 public:
  explicit Patches(const TiffStructure& file) : file_(file) {}

  void put(uint64_t position, uint64_t value) {
    if (file_.unsigned_at(position, 4) == value) return;
    if (!copy) copy = std::string(file_.bytes());
    std::memcpy(copy->data() + position, &value, 4);
  }

  std::optional<std::string> copy;

 private:
  const TiffStructure& file_;
};

// Two bit depths fit in their entry, but Zeiss stores an offset to them all the same.
void repair_bit_depths(const TiffStructure& file, size_t directory, Patches& patches) {
  const std::optional<TiffEntry> bits = file.find(directory, TIFFTAG_BITSPERSAMPLE);
  if (!bits || bits->type != TIFF_SHORT || bits->count != 2) return;
  const uint64_t stored = file.unsigned_at(bits->position, 4);
  const bool in_place = stored == 0x00080008 || stored == 0x00100010 || stored == 0x00200020;
  if (!in_place) patches.put(bits->position, file.unsigned_at(stored, 4));
}

// A compressed strip is given the size that it has when decoded. LZW can need half as much again.
void repair_strip_sizes(const TiffStructure& file, size_t directory, Patches& patches) {
  if (file.number(directory, TIFFTAG_COMPRESSION) != COMPRESSION_LZW) return;
  const std::optional<TiffEntry> starts = file.find(directory, TIFFTAG_STRIPOFFSETS);
  const std::optional<TiffEntry> sizes = file.find(directory, TIFFTAG_STRIPBYTECOUNTS);
  if (!starts || !sizes || starts->type != TIFF_LONG || sizes->type != TIFF_LONG) return;
  for (size_t i = 0; i < std::min(starts->count, sizes->count); ++i) {
    const uint64_t room = from(file.bytes(), file.unsigned_at(starts->position + 4 * i, 4)).size();
    const uint64_t position = sizes->position + 4 * i;
    patches.put(position, std::min(room, 2 * file.unsigned_at(position, 4) + 16));
  }
}

}  // namespace

std::optional<std::string> repair_lsm(const TiffStructure& file) {
  if (file.big_endian() || file.bytes().size() > UINT32_MAX) {
    tiff_not_read("LSM metadata that is big-endian or over 4 GiB");
  }
  Patches patches(file);
  for (size_t directory = 0; directory < file.directories().size(); ++directory) {
    if (file.number(directory, TIFFTAG_SUBFILETYPE) == FILETYPE_REDUCEDIMAGE) continue;
    repair_bit_depths(file, directory, patches);
    repair_strip_sizes(file, directory, patches);
  }
  return std::move(patches.copy);
}

TiffSeries lsm_series(const TiffStructure& file, uint64_t position, const Pages& pages) {
  const std::string_view record = from(file.bytes(), position);
  const size_t samples = PageFacts(file, pages[0]).samples;
  if (field(record, 0, 2) != 0x494C) cut_short("its LSM metadata does not start as it should");
  TiffLayout layout;
  layout.format = "Zeiss LSM";
  layout.samples_are_channels = true;
  layout.index = TiffLayout::Index::measured;
  layout.true_type = SampleType{SampleType::floating, 32};  // LSM has no integers of that size
  layout.order = "ZT";
  layout.depth = std::max<uint64_t>(field(record, depth_field), 1);
  layout.frames = std::max<uint64_t>(field(record, frames_field), 1);
  uint64_t count = 1;
  if (layout.planes() < pages.size() && field(record, record_size_field) > tiles_field) {
    count = product(
        {std::max<uint64_t>(field(record, positions_field), 1), std::max<uint64_t>(field(record, tiles_field), 1)});
  }
  if (product({layout.planes(), count}) != pages.size() || field(record, channels_field) != samples) {
    throw InputError(
        "the pages of this LSM file are not just its slices and frames: it is a line scan, has "
        "several positions that it does not declare, or is damaged; open it in Fiji and save one image as TIFF");
  }
  const auto micrometres = [&](size_t axis) {
    return micrometres_per_metre * std::bit_cast<double>(field(record, voxel_size_field + 8 * axis, 8));
  };
  layout.calibration = make_calibration(micrometres(0), micrometres(1), micrometres(2));
  if (!layout.calibration) layout.calibration = tag_calibration(file, pages[0]);
  if (const uint64_t names = field(record, channel_names_field)) {
    layout.channel_names = channel_names(from(file.bytes(), names), samples);
  }
  return {count, [layout, pages](size_t series) {
            TiffLayout chosen = layout;
            chosen.set_pages(std::span(pages).subspan(series * layout.planes(), layout.planes()));
            return chosen;
          }};
}

}  // namespace homcert::image
