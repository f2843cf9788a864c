// What must hold for any bytes that are given to an image reader.
#pragma once

#include <array>
#include <cstdlib>
#include <string>
#include <string_view>
#include <vector>

#include "common/format/errors.hpp"
#include "common/format/printable.hpp"
#include "common/image/image.hpp"
#include "common/image/series_file.hpp"
#include "common/image/tiff/layout.hpp"
#include "common/image/tiff/ome_xml.hpp"
#include "common/recipe/pixels.hpp"

namespace homcert::fuzzing {

inline void require(bool condition) {
  if (!condition) std::abort();
}

// A refusal is one printable line.
template <class Work>
void refusable(Work work) {
  try {
    work();
  } catch (const InputError& error) {
    require(printable(error.what()) == error.what());
  } catch (const LimitError& error) {
    require(printable(error.what()) == error.what());
  }
}

inline void read_image(const uint8_t* data, size_t size) {
  refusable([&] {
    const FileBytes file{"input", std::make_shared<std::string>(data, data + size)};
    SeriesFile series(file.name, {file});
    const auto image = series.open({series.count_series(), ""});
    const ImageInfo& info = image->info();
    require(info.channels > 0 && info.frames > 0);
    require(info.channel_names.empty() || info.channel_names.size() == info.channels);
    for (const std::string& warning : say_each(info.warnings)) require(printable(warning) == warning);
    const size_t pixels = info.depth * info.height * info.width;
    if (pixels > 1 << 22) return;  // sound, but slow
    const Stack stack = image->read(info.channels - 1, info.frames - 1);
    require(std::visit([](auto samples) { return samples.size(); }, stack.samples) == pixels);
    const Rows rows{info.height / 2, info.height - info.height / 2};
    const Stack band = image->read_rows(info.channels - 1, 0, info.frames - 1, rows);
    require(sample_bytes(band.samples) == sample_bytes(rows_of(stack, 0, rows).samples));
  });
}

constexpr size_t described_pages = 6;

// The tags of a TIFF whose pages are 7 by 6 pixels. The first has the description.
inline std::string described_tiff(std::string_view description) {
  std::string file("II*\0", 4);
  const auto put = [&](uint64_t value, size_t bytes) {
    for (size_t i = 0; i < bytes; ++i) file += static_cast<char>(value >> 8 * i);
  };
  constexpr size_t directory_bytes = 2 + 4 * 12 + 4;
  constexpr size_t text_at = 8 + described_pages * directory_bytes;
  const std::string text = std::string(description) + std::string(5, '\0');  // too long to lie in its entry
  for (size_t page = 0; page < described_pages; ++page) {
    put(8 + page * directory_bytes, 4);
    put(4, 2);
    // Tag, type, count and value: width, height, description and resolution.
    const std::array<std::array<uint64_t, 4>, 4> entries{
        {{256, 4, 1, 7}, {257, 4, 1, 6}, {270, 2, page == 0 ? text.size() : 0, text_at}, {282, 4, 1, 4}}};
    for (const std::array<uint64_t, 4>& entry : entries) {
      for (size_t i = 0; i < 4; ++i) put(entry[i], i < 2 ? 2 : 4);
    }
  }
  put(0, 4);
  return file + text;
}

inline void check_layouts(const image::TiffSeries& series, size_t files) {
  for (size_t i = 0; i < series.count; ++i) {
    refusable([&] {
      const image::TiffLayout layout = series.layout(i);
      require(layout.planes() == 1 + layout.plane(layout.channels - 1, layout.depth - 1, layout.frames - 1));
      require(!layout.pages.empty());
      for (const image::PagePlace& page : layout.pages) require(page.file < files && page.directory < described_pages);
    });
  }
}

// OME-XML is also read as that of a set, each of whose files is this one.
inline void read_description(const uint8_t* data, size_t size) {
  const std::string bytes = described_tiff({reinterpret_cast<const char*>(data), size});
  const FileBytes held{"", std::make_shared<const std::string>(bytes)};
  const image::TiffStructure file(bytes);
  refusable([&] {
    check_layouts(image::find_series(file), 1);
    const auto xml = image::OmeXml::of_file(held);
    if (!xml) return;
    const std::vector<const image::TiffStructure*> files(xml->members.size() + 1, &file);
    check_layouts(image::ome_set_series(held, files), files.size());
  });
}

}  // namespace homcert::fuzzing
