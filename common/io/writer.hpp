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
  void finish(const Claim& claim);

 private:
  std::unique_ptr<Layout> layout_;
};

std::string encode(const Certificate& certificate, Form form);

// Atomically, in the form that the name asks for.
void write_certificate(const std::string& path, const Certificate& certificate);

}  // namespace homcert
