// What must hold for any bytes that are given to an image reader.
#pragma once

#include <cstdlib>
#include <string_view>

#include "common/format/errors.hpp"
#include "common/format/printable.hpp"
#include "common/image/image.hpp"
#include "common/image/tiff/layout.hpp"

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
    const auto image = open_image({"input", std::make_shared<std::string>(data, data + size)});
    const ImageInfo& info = image->info();
    require(info.channels > 0 && info.frames > 0);
    require(info.channel_names.empty() || info.channel_names.size() == info.channels);
    for (const std::string& warning : info.warnings) require(printable(warning) == warning);
    const size_t pixels = info.depth * info.height * info.width;
    if (pixels > 1 << 22) return;  // sound, but slow
    const Stack stack = image->read(info.channels - 1, info.frames - 1);
    require(std::visit([](auto samples) { return samples.size(); }, stack.samples) == pixels);
  });
}

// As the description of a TIFF with six pages of 7 by 6 pixels.
template <class Parser>
void read_description(Parser parse, const uint8_t* data, size_t size) {
  refusable([&] {
    const image::TiffFacts facts{6, 6, 7, 6, 1, 4, 4};
    const auto layout = parse(std::string_view(reinterpret_cast<const char*>(data), size), facts);
    if (!layout) return;
    const size_t last = layout->plane(layout->channels - 1, layout->depth - 1, layout->frames - 1);
    require(last + 1 == layout->planes());
    require(layout->directories.empty() || layout->directories.size() == layout->planes());
    for (const size_t directory : layout->directories) require(directory < facts.directories);
  });
}

}  // namespace homcert::fuzzing
