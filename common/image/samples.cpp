#include "common/image/samples.hpp"

#include <bit>
#include <cmath>
#include <cstdlib>
#include <cstring>
#include <limits>
#include <new>

#include "common/format/limits.hpp"
#include "common/format/printable.hpp"
#include "common/platform/memory_lack.hpp"

namespace homcert::image {
namespace {

static_assert(std::endian::native == std::endian::little);

template <size_t size>
void copy_samples(const uint8_t* from, size_t stride, size_t count, bool reverse, uint8_t* out) {
  if (reverse && size > 1) {
    for (size_t i = 0; i < count; ++i) {
      for (size_t b = 0; b < size; ++b) out[i * size + b] = from[i * stride * size + size - 1 - b];
    }
  } else if (stride == 1) {
    std::memcpy(out, from, count * size);
  } else {
    for (size_t i = 0; i < count; ++i) std::memcpy(out + i * size, from + i * stride * size, size);
  }
}

float half_to_float(uint64_t half) {
  const int exponent = static_cast<int>(half >> 10 & 31);
  const auto fraction = static_cast<float>(half & 1023);
  float magnitude = std::ldexp(fraction + 1024, exponent - 25);
  if (exponent == 0) magnitude = std::ldexp(fraction, -24);
  if (exponent == 31) {
    using Limits = std::numeric_limits<float>;
    magnitude = fraction == 0 ? Limits::infinity() : Limits::quiet_NaN();
  }
  return (half >> 15) != 0 ? -magnitude : magnitude;
}

uint64_t stored_bits(const PackedSamples& samples, size_t index) {
  const size_t bits = samples.type.bits;
  const size_t start = index * bits;
  const size_t size = (start % 8 + bits + 7) / 8;
  const uint64_t window = load_unsigned(samples.data + start / 8, size, samples.big_endian || bits % 8 != 0);
  return window >> (size * 8 - start % 8 - bits) & ((uint64_t{1} << bits) - 1);
}

// Any sample of at most 32 bits that is narrower than its memory type.
void widen_samples(const PackedSamples& samples, size_t first, size_t stride, size_t count, uint8_t* out) {
  const SampleType type = samples.type;
  const size_t size = type.bytes();
  const uint64_t sign = type.kind == SampleType::signed_integer ? 1ULL << (type.bits - 1) : 0;
  for (size_t i = 0; i < count; ++i) {
    uint64_t value = (stored_bits(samples, first + i * stride) ^ sign) - sign;
    if (type.kind == SampleType::floating) value = std::bit_cast<uint32_t>(half_to_float(value));
    for (size_t b = 0; b < size; ++b) out[i * size + b] = static_cast<uint8_t>(value >> 8 * b);
  }
}

template <class Unsigned, class Signed>
Samples integers(SampleType type, const void* samples, size_t count) {
  if (type.kind == SampleType::signed_integer) {
    return std::span(static_cast<const Signed*>(samples), count);
  }
  return std::span(static_cast<const Unsigned*>(samples), count);
}

Samples typed(SampleType type, const void* samples, size_t count) {
  if (type.kind == SampleType::floating) {
    if (type.bytes() == 4) return std::span(static_cast<const float*>(samples), count);
    return std::span(static_cast<const double*>(samples), count);
  }
  if (type.bytes() == 1) return integers<uint8_t, int8_t>(type, samples, count);
  if (type.bytes() == 2) return integers<uint16_t, int16_t>(type, samples, count);
  if (type.bytes() == 4) return integers<uint32_t, int32_t>(type, samples, count);
  return integers<uint64_t, int64_t>(type, samples, count);
}

}  // namespace

size_t SampleType::bytes() const {
  if (kind == floating) return bits <= 32 ? 4 : 8;
  return std::bit_ceil((bits + 7) / 8);
}

std::string SampleType::name() const {
  const std::string size = std::to_string(bits) + "-bit ";
  if (kind == floating) return size + "float";
  return size + (kind == signed_integer ? "signed" : "unsigned");
}

void PackedSamples::unpack(size_t first, size_t stride, size_t count, uint8_t* out) const {
  if (type == SampleType{SampleType::unsigned_integer, 1}) {
    const uint8_t* bits = data;
    for (size_t i = 0, at = first; i < count; ++i, at += stride) {
      out[i] = bits[at / 8] >> (7 - at % 8) & 1;
    }
  } else if (type.bits != 8 * type.bytes()) {
    widen_samples(*this, first, stride, count, out);
  } else if (type.bits == 8) {
    copy_samples<1>(data + first, stride, count, big_endian, out);
  } else if (type.bits == 16) {
    copy_samples<2>(data + 2 * first, stride, count, big_endian, out);
  } else if (type.bits == 32) {
    copy_samples<4>(data + 4 * first, stride, count, big_endian, out);
  } else {
    copy_samples<8>(data + 8 * first, stride, count, big_endian, out);
  }
}

uint64_t load_unsigned(const void* bytes, size_t size, bool big_endian) {
  uint64_t value = 0;
  for (size_t i = 0; i < size; ++i) {
    value = value << 8 | static_cast<const uint8_t*>(bytes)[big_endian ? i : size - 1 - i];
  }
  return value;
}

Buffer allocate(uint64_t bytes) {
  void* memory = std::calloc(bytes, 1);
  if (memory == nullptr) {
    note_refusal(bytes);
    throw std::bad_alloc();
  }
  return {static_cast<uint8_t*>(memory), [](uint8_t* unused) { std::free(unused); }};
}

Stack make_stack(const ImageInfo& info, SampleType type, const void* samples, std::shared_ptr<const void> owner) {
  std::vector<size_t> shape{info.depth, info.height, info.width};
  if (info.depth == 1) shape.erase(shape.begin());
  return {shape, typed(type, samples, info.depth * info.height * info.width), std::move(owner)};
}

uint64_t product(std::initializer_list<uint64_t> factors) {
  uint64_t result = 1;
  for (const uint64_t factor : factors) {
    if (__builtin_mul_overflow(result, factor, &result) || result > uint64_t{1} << 56) {
      throw LimitError("the size that its header declares is far past the limit of " + std::to_string(limits::pixels) +
                       " pixels");
    }
  }
  return result;
}

void require_size_within_limits(const ImageInfo& info) {
  const uint64_t pixels = product({info.width, info.height, info.depth});
  if (pixels == 0) throw InputError("the image is empty: one of its axes has length 0");
  limits::require(pixels, limits::pixels, "pixels");
}

void require_backing(uint64_t declared_bytes, uint64_t file_bytes, uint64_t expansion) {
  if (declared_bytes / expansion > file_bytes) {
    cut_short("its header declares " + std::to_string(declared_bytes) + " bytes of pixels, which " +
              std::to_string(file_bytes) + " bytes cannot hold");
  }
}

void cut_short(const std::string& detail) { throw InputError("the file is cut short or damaged: " + detail); }

void tiff_not_read(const std::string& feature) {
  throw InputError("a TIFF with " + feature + " is not read; open it in Fiji and use File > Save As > Tiff");
}

void library_failure(std::string_view message) {
  for (const char* words : {"ut of memory", "nsufficient memory", "No space for"}) {
    if (message.find(words) != std::string_view::npos) throw std::bad_alloc();
  }
  cut_short(printable(message));
}

}  // namespace homcert::image
