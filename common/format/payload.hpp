// The bytes inside a compressed certificate (spec, section 4), decompressed as they are asked for.
#pragma once

#include <zstd.h>

#include <cstdint>
#include <memory>
#include <string>
#include <string_view>
#include <vector>

#include "common/format/limits.hpp"

namespace homcert {

class Payload {
 public:
  static bool is_compressed(std::string_view file) { return file.starts_with("\x28\xb5\x2f\xfd"); }

  Payload(std::string_view file, Budget& budget);

  uint8_t byte() {
    if (next_ == output_.pos && !refill()) malformed("the certificate ends too early");
    return block_[next_++];
  }
  uint64_t natural() {
    const uint8_t first = byte();
    return first < 0x80 ? first : rest_of_natural(first);
  }
  std::string bytes(uint64_t count);
  void require_end();
  uint64_t decompressed() const { return decompressed_; }

 private:
  bool refill();
  uint64_t rest_of_natural(uint8_t first);

  Budget& budget_;
  std::unique_ptr<ZSTD_DCtx, decltype(&ZSTD_freeDCtx)> context_{ZSTD_createDCtx(), ZSTD_freeDCtx};
  std::vector<uint8_t> block_ = std::vector<uint8_t>(ZSTD_DStreamOutSize());
  ZSTD_inBuffer input_;
  ZSTD_outBuffer output_{block_.data(), block_.size(), 0};
  size_t next_ = 0;
  uint64_t decompressed_ = 0;
  bool frame_ended_ = false;
};

}  // namespace homcert
