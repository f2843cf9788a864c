// What differs between the two encodings when writing. writer.cpp spells out the JSON around it.
#pragma once

#include <memory>
#include <string_view>
#include <vector>

#include "common/format/certificate.hpp"
#include "common/io/writer.hpp"

namespace homcert {

class Layout {
 public:
  virtual ~Layout() = default;

  // The members of a record, without its braces, are written piece by piece. A bulky value must
  // live until its record ends.
  virtual void text(std::string_view json) = 0;
  virtual void matrix(const Matrix& matrix) = 0;
  virtual void facets(const Matrix& facets) = 0;
  virtual void pairs(const std::vector<Pair>& pairs) = 0;
  virtual void mask(const Mask& mask) = 0;
  virtual void levels(const std::vector<Level>& levels) = 0;
  virtual void ranks(const Ranks& ranks) = 0;
  virtual void bars(const std::vector<Bar>& bars) = 0;

  virtual void end_head() = 0;
  virtual void begin_step() = 0;
  virtual void end_step() = 0;
  virtual void begin_claim() = 0;
  // Pads the file, if it is too short for the default limit to allow the reading and this much more work. That is
  // negative if an image is allowed more than its rules need.
  virtual void end_claim(int64_t further_work) = 0;
};

// The bytes that a file lacks, for the default limit to allow this much work (spec, section 9).
inline uint64_t bytes_lacking(uint64_t size, int64_t work) {
  const auto allowed = static_cast<int64_t>(limits::base_work + limits::work_per_byte * size);
  return work <= allowed ? 0 : (work - allowed) / limits::work_per_byte + 1;
}

std::unique_ptr<Layout> plain_layout(ByteSink sink);
std::unique_ptr<Layout> compressed_layout(ByteSink sink, const std::atomic<bool>* spare_core);

}  // namespace homcert
