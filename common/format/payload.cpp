#include "common/format/payload.hpp"

#include <zstd_errors.h>

#include <new>

namespace homcert {

Payload::Payload(std::string_view file, Budget& budget)
    : budget_(budget), input_{file.data(), file.size(), 0} {
  if (!context_) throw std::bad_alloc();
  // Bit 2 of the byte after the magic number: RFC 8878, section 3.1.1.1.1.
  if (file.size() > 4 && (file[4] & 4) == 0) malformed("the zstd frame has no checksum");
}

bool Payload::refill() {
  next_ = output_.pos = 0;
  while (output_.pos == 0 && !frame_ended_) {
    const size_t status = ZSTD_decompressStream(context_.get(), &output_, &input_);
    if (ZSTD_getErrorCode(status) == ZSTD_error_memory_allocation) throw std::bad_alloc();
    if (ZSTD_isError(status) != 0) malformed(std::string("damaged: ") + ZSTD_getErrorName(status));
    // zstd returns 0 only once the checksum has been read and found right.
    frame_ended_ = status == 0;
    if (!frame_ended_ && output_.pos == 0 && input_.pos == input_.size) {
      malformed("the file is cut short");
    }
  }
  decompressed_ += output_.pos;
  budget_.spend(Budget::per_stored * output_.pos);
  return output_.pos > 0;
}

uint64_t Payload::rest_of_natural(uint8_t first) {
  uint64_t value = first & 0x7f;
  for (int shift = 7; shift < 63; shift += 7) {
    const uint64_t next = byte();
    value |= (next & 0x7f) << shift;
    if (next < 0x80) return value;
  }
  malformed("a number takes more than 9 bytes");
}

std::string Payload::bytes(uint64_t count) {
  std::string text;
  while (text.size() < count) text.push_back(static_cast<char>(byte()));
  return text;
}

void Payload::require_end() {
  if (next_ != output_.pos || refill()) malformed("there is more after the claim");
  if (input_.pos != input_.size) malformed("there are bytes after the zstd frame");
}

}  // namespace homcert
