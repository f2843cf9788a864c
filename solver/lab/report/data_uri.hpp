// Bytes and pictures in the form in which a page can hold them.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace homcert::report {

// One byte a pixel, row by row.
struct Picture {
  uint32_t width = 0, height = 0;
  std::vector<uint8_t> pixels;
};

std::string base64(std::string_view bytes);

// The pixels are grey, or else indices into a palette of red, green and blue bytes.
std::string png_uri(const Picture& picture, std::span<const uint8_t> palette = {});
std::string jpeg_uri(const Picture& grey);

}  // namespace homcert::report
