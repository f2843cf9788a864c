#include "solver/lab/tune/pictures.hpp"

#include <algorithm>
#include <array>

#include "common/recipe/pixels.hpp"
#include "solver/lab/report/data_uri.hpp"
#include "solver/lab/tune/ladder.hpp"

namespace homcert::tune {
namespace {

constexpr size_t widest_picture = 2048;

// Black is the background, and a typical marked punctum is nearly at full brightness.
Stack as_bytes(const Stack& stack, const Ladder& ladder) {
  const auto black = static_cast<double>(ladder.background()), range = static_cast<double>(ladder.at(1)) - black;
  const auto convert = [&](auto samples) {
    std::vector<uint8_t> bytes(samples.size());
    for (size_t i = 0; i < bytes.size(); ++i) {
      const double share = (static_cast<double>(samples[i]) - black) / range;
      bytes[i] = share > 0 ? static_cast<uint8_t>(255 * std::min(share, 1.0)) : 0;
    }
    return make_stack(stack.shape, std::move(bytes));
  };
  return std::visit(convert, stack.samples);
}

// Magenta and green make white, also for those who cannot tell red from green. Three take the primaries.
std::vector<uint8_t> ramp_of(size_t marker, size_t markers) {
  constexpr std::array<std::array<unsigned, most_markers>, most_markers> primaries{{{7}, {5, 2}, {1, 2, 4}}};
  std::vector<uint8_t> palette(size_t{3} * 256);
  for (size_t i = 0; i < palette.size(); ++i) {
    if ((primaries.at(markers - 1).at(marker) >> i % 3 & 1) != 0) palette[i] = static_cast<uint8_t>(i / 3);
  }
  return palette;
}

}  // namespace

Painter::Painter(const Example& example, bool dark_puncta) {
  Segmentation plain = example.segmentation;
  plain.recipe.invert = dark_puncta;
  for (size_t i = 0; i < plain.markers.size(); ++i) {
    plain.markers[i].filtered = plain.markers[i].raw;
    Ladder ladder;
    ladder.add(plain, i, example.marks, 3);
    ladder.finish();
    brightness_.push_back(as_bytes(plain.markers[i].raw.whole(), ladder));
  }
}

std::vector<std::string> Painter::layers(const Window& window, std::optional<size_t> slice) const {
  const size_t step = (std::max(window.width, window.height) - 1) / widest_picture + 1;
  const size_t width = (window.width - 1) / step + 1, height = (window.height - 1) / step + 1;
  std::vector<std::string> uris;
  uris.reserve(brightness_.size());
  for (const Stack& whole : brightness_) {
    const Stack part = cropped(whole, window);
    std::span<const uint8_t> bytes = std::get<std::span<const uint8_t>>(part.samples);
    const size_t area = window.width * window.height;
    if (slice) bytes = bytes.subspan(*slice * area, area);
    report::Picture picture{static_cast<uint32_t>(width), static_cast<uint32_t>(height),
                            std::vector<uint8_t>(width * height)};
    for (size_t row = 0; row < bytes.size() / window.width; ++row) {
      uint8_t* line = &picture.pixels[row % window.height / step * width];
      for (size_t x = 0; x < window.width; ++x)
        line[x / step] = std::max(line[x / step], bytes[row * window.width + x]);
    }
    uris.push_back(report::png_uri(picture, ramp_of(uris.size(), brightness_.size())));
  }
  return uris;
}

std::string outline_path(const Mask& mask, const Window& window, std::optional<size_t> slice) {
  // With a border of empty pixels.
  const size_t width = window.width + 2;
  std::vector<uint8_t> inside(width * (window.height + 2));
  for (size_t z = slice.value_or(0); z <= slice.value_or(mask.depth() - 1); ++z) {
    for (size_t y = 0; y < window.height; ++y) {
      for (size_t x = 0; x < window.width; ++x) {
        if (mask.at(z * mask.height() + window.top + y, window.left + x)) inside[(y + 1) * width + x + 1] = 1;
      }
    }
  }
  std::string path;
  const auto edge = [&](size_t i, const char* line) {
    ((((path += 'M') += std::to_string(window.left + i % width - 1)) += ' ') +=
     std::to_string(window.top + i / width - 1)) += line;
  };
  for (size_t i = width; i < inside.size(); ++i) {
    if (inside[i] != inside[i - 1]) edge(i, "v1");
    if (inside[i] != inside[i - width]) edge(i, "h1");
  }
  return path;
}

}  // namespace homcert::tune
