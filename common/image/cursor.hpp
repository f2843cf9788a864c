// The little-endian records of CZI, LIF and ND2 files.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace homcert::image {

// Reads fields in turn, and refuses the file if they run out. The bytes must outlive it.
class Cursor {
 public:
  // `what` names the record in a refusal, such as "the directory".
  Cursor(std::string_view bytes, const char* what) : rest_(bytes), what_(what) {}
  Cursor(std::string&&, const char*) = delete;

  std::string_view take(uint64_t count);
  uint64_t natural(size_t bytes);
  int32_t int32() { return static_cast<int32_t>(natural(4)); }
  std::string_view rest() const { return rest_; }

 private:
  std::string_view rest_;
  const char* what_;
};

std::string_view before_nul(std::string_view text);

// Ends at the first NUL. Half a surrogate pair becomes U+FFFD.
std::string utf8_from_utf16(std::string_view bytes);

}  // namespace homcert::image
