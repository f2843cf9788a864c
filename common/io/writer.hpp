#pragma once

#include <atomic>
#include <functional>
#include <memory>
#include <string>
#include <string_view>

#include "common/io/loaded_certificate.hpp"

namespace homcert {

enum class Form { plain, compressed };
using ByteSink = std::function<void(std::string_view)>;

// Plain for a name that ends in .json.
Form form_of(std::string_view path);

class Layout;

// Writes a certificate one step at a time. The rows of each matrix column must ascend.
class Writer {
 public:
  // While `spare_core` is true, another thread compresses and calls the sink, until finish() returns. The bytes are the
  // same.
  Writer(Form form, ByteSink sink, const Head& head, const std::atomic<bool>* spare_core = nullptr);
  ~Writer();
  void add(const Step& step);
  // The file is made long enough for the default limit to allow `checking_work`.
  void finish(const Claim& claim, uint64_t checking_work);

 private:
  std::unique_ptr<Layout> layout_;
  uint64_t allowed_for_pixels_ = 0;
};

std::string encode(const Certificate& certificate, Form form);

void write_certificate(const Certificate& certificate, Form form, const ByteSink& sink);

}  // namespace homcert
