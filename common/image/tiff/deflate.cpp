#include "common/image/tiff/deflate.hpp"

#include <libdeflate.h>
#include <tiff.h>

#include <algorithm>
#include <cstring>
#include <new>
#include <vector>

namespace homcert::image {
namespace {

// Predictor 2: each sample is stored as its difference from the pixel before.
template <class Word>
void accumulate(std::span<uint8_t> row, size_t samples) {
  Word* words = reinterpret_cast<Word*>(row.data());
  for (size_t first = 0; first < samples; ++first) {
    Word sum = 0;
    for (size_t i = first; i < row.size() / sizeof(Word); i += samples) {
      sum += words[i];
      words[i] = sum;
    }
  }
}

// Predictor 3: a row holds the high bytes of all its samples, then the next, as differences.
void gather_floats(std::span<uint8_t> row, size_t samples, size_t size) {
  accumulate<uint8_t>(row, samples);
  const std::vector<uint8_t> bytes(row.begin(), row.end());
  const size_t count = row.size() / size;
  for (size_t i = 0; i < count; ++i) {
    for (size_t b = 0; b < size; ++b) row[i * size + b] = bytes[(size - 1 - b) * count + i];
  }
}

void restore_row(std::span<uint8_t> row, const ChunkCoding& coding) {
  const unsigned bits = coding.type.bits;
  if (coding.predictor == PREDICTOR_FLOATINGPOINT && coding.type.kind == SampleType::floating) {
    return gather_floats(row, coding.samples, bits / 8);
  }
  if (coding.big_endian && bits > 8 && bits % 8 == 0) {
    for (auto at = row.begin(); at != row.end(); at += bits / 8) std::reverse(at, at + bits / 8);
  }
  if (coding.predictor <= PREDICTOR_NONE) return;
  if (coding.predictor == PREDICTOR_HORIZONTAL) {
    if (bits == 8) return accumulate<uint8_t>(row, coding.samples);
    if (bits == 16) return accumulate<uint16_t>(row, coding.samples);
    if (bits == 32) return accumulate<uint32_t>(row, coding.samples);
    if (bits == 64) return accumulate<uint64_t>(row, coding.samples);
  }
  tiff_not_read("predictor " + std::to_string(coding.predictor) + " on " + coding.type.name() + " samples");
}

}  // namespace

Inflater::Inflater() : state_(libdeflate_alloc_decompressor(), libdeflate_free_decompressor) {
  if (!state_) throw std::bad_alloc();
}

void Inflater::decode(std::string_view stream, const ChunkCoding& coding, std::span<uint8_t> out) {
  // Some writers pad the last strip to the size of the others, or a lone strip a little.
  inflate(stream, coding.rows * coding.row_bytes + (1 << 16), out);
  for (size_t at = 0; at < out.size(); at += coding.row_bytes) {
    restore_row(out.subspan(at, coding.row_bytes), coding);
  }
}

void Inflater::inflate(std::string_view stream, size_t most_bytes, std::span<uint8_t> out) {
  size_t size = 0;
  libdeflate_result result =
      libdeflate_zlib_decompress(state_.get(), stream.data(), stream.size(), out.data(), out.size(), &size);
  if (result == LIBDEFLATE_INSUFFICIENT_SPACE) {
    const Buffer padded = allocate(most_bytes);
    result = libdeflate_zlib_decompress(state_.get(), stream.data(), stream.size(), padded.get(), most_bytes, &size);
    std::memcpy(out.data(), padded.get(), out.size());
  }
  if (result != LIBDEFLATE_SUCCESS || size < out.size()) {
    cut_short("a Deflate strip or tile is incomplete or fails its checksum");
  }
}

}  // namespace homcert::image
