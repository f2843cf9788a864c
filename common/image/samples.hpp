// Samples as files pack them, and the guards that stand between a header and an allocation.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <memory>
#include <string>

#include "common/image/image.hpp"

namespace homcert::image {

struct SampleType {
  enum Kind : uint8_t { unsigned_integer, signed_integer, floating };
  Kind kind = unsigned_integer;
  unsigned bits = 8;  // in the file

  // In memory: the smallest type of `Samples` that holds every value.
  size_t bytes() const;
  std::string name() const;
  bool operator==(const SampleType&) const = default;
};

// Samples that lie end to end. Those that are not whole bytes start at the most significant bit.
struct PackedSamples {
  const uint8_t* data;
  SampleType type;
  bool big_endian = false;

  // Writes samples first, first + stride... in their memory type.
  void unpack(size_t first, size_t stride, size_t count, uint8_t* out) const;
};

// An unsigned number of up to 8 bytes.
uint64_t load_unsigned(const void* bytes, size_t size, bool big_endian);

using Buffer = std::shared_ptr<uint8_t>;

// Zeroed, yet untouched until it is written.
Buffer allocate(uint64_t bytes);

Stack make_stack(const ImageInfo& info, SampleType type, const void* samples, std::shared_ptr<const void> owner);

// Throws LimitError long before it could overflow.
uint64_t product(std::initializer_list<uint64_t> factors);

void require_size_within_limits(const ImageInfo& info);

// `expansion` is the most that one byte of the file can decode to.
void require_backing(uint64_t declared_bytes, uint64_t file_bytes, uint64_t expansion);

constexpr uint64_t deflate_expansion = 1032;
constexpr uint64_t jpeg_expansion = 2048;  // a bit for each 8 by 8 block, of four components

[[noreturn]] void cut_short(const std::string& detail);

[[noreturn]] void tiff_not_read(const std::string& feature);

// With a message from libtiff, libpng or libjpeg.
[[noreturn]] void library_failure(std::string_view message);

}  // namespace homcert::image
