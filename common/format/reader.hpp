#pragma once

#include "common/format/encoding.hpp"

namespace homcert {

// Reads either encoding one step at a time, so that a long chain is never in memory whole. It
// judges form alone: whether sizes fit together is for the checker.
class Reader {
 public:
  // `file` must outlive the reader.
  Reader(std::string_view file, Budget& budget);

  Head& head() { return head_; }
  // Nothing once the claim and the end of the file have been read.
  std::optional<Step> next_step();
  const Claim& claim() const { return claim_.value(); }

 private:
  std::unique_ptr<Encoding> encoding_;
  Head head_;
  std::optional<Claim> claim_;
  uint64_t steps_ = 0;
};

// Sets the head's `prominence` and `left_out` from a barcode's recipe.
void read_barcode_keys(const Json& recipe, Head& head);

// 0 for "Z" and n for "Zn", where 2 <= n < 2^31. Primality is not tested here.
std::optional<uint64_t> parse_ring(std::string_view name);

}  // namespace homcert
