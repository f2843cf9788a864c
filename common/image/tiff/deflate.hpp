// Deflate strips and tiles. libtiff stops when its buffer is full, without reaching the checksum,
// so a damaged stream that runs long would pass as pixels. Here the checksum must hold.
#pragma once

#include <cstdint>
#include <memory>
#include <span>
#include <string_view>

#include "common/image/samples.hpp"

struct libdeflate_decompressor;

namespace homcert::image {

struct ChunkCoding {
  SampleType type;
  size_t samples = 1;  // in a pixel
  size_t row_bytes = 0;
  size_t rows = 0;  // in a whole chunk
  uint16_t predictor = 1;
  bool big_endian = false;
};

class Inflater {
 public:
  Inflater();

  // Fills `out` with whole rows, in this machine's byte order.
  void decode(std::string_view stream, const ChunkCoding& coding, std::span<uint8_t> out);

 private:
  void inflate(std::string_view stream, size_t most_bytes, std::span<uint8_t> out);

  std::unique_ptr<libdeflate_decompressor, void (*)(libdeflate_decompressor*)> state_;
};

}  // namespace homcert::image
