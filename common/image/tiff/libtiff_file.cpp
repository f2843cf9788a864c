#include "common/image/tiff/libtiff_file.hpp"

#include <algorithm>
#include <array>
#include <cstdarg>
#include <cstdio>
#include <cstring>
#include <mutex>

#include "common/image/samples.hpp"

namespace homcert::image {
namespace {

using Message = std::array<char, 200>;

struct Complaints {
  Message last_error{};
  Message first_warning{};
};

// Before version 4.5, libtiff has only handlers for the whole process.
Complaints& complaints() {
  thread_local Complaints of_this_thread;
  return of_this_thread;
}

void on_error(const char* /*module*/, const char* format, va_list arguments) {
  Message& message = complaints().last_error;
  std::vsnprintf(message.data(), message.size(), format, arguments);
}

// Warnings after which every pixel is still the file's own.
bool is_harmless(std::string_view warning) {
  for (const std::string_view words : {"Old-style LZW", "old-style JPEG", "JPEG strip size exceeds", "progressive mode",
                                       "Subsampling tag is not set", "Subsampling inside JPEG data"}) {
    if (warning.find(words) != std::string_view::npos) return true;
  }
  return false;
}

void on_warning(const char* /*module*/, const char* format, va_list arguments) {
  Message& message = complaints().first_warning;
  if (message[0] != 0 || is_harmless(format)) return;
  std::vsnprintf(message.data(), message.size(), format, arguments);
}

[[noreturn]] void fail() {
  const Complaints& heard = complaints();
  const Message& message = heard.last_error[0] != 0 ? heard.last_error : heard.first_warning;
  library_failure(message[0] != 0 ? message.data() : "libtiff cannot decode it");
}

}  // namespace

LibtiffFile::LibtiffFile(std::string_view bytes) : bytes_(bytes) {
  static std::once_flag installed;
  std::call_once(installed, [] {
    TIFFSetErrorHandler(on_error);
    TIFFSetWarningHandler(on_warning);
  });
  const auto write = [](thandle_t, void*, tmsize_t) { return tmsize_t{-1}; };
  const auto close = [](thandle_t) { return 0; };
  const auto unmap = [](thandle_t, void*, toff_t) {};
  complaints() = {};
  // "c" keeps the strips as the file has them.
  tiff_.reset(TIFFClientOpen("TIFF", "rc", this, read, write, seek, close, size, map, unmap));
  if (!tiff_) fail();
}

void LibtiffFile::set_directory(uint64_t offset) const {
  complaints() = {};
  if (TIFFSetSubDirectory(get(), offset) == 0) fail();
}

void LibtiffFile::decode(const std::function<bool()>& calls) {
  complaints() = {};
  if (!calls() || complaints().last_error[0] != 0 || complaints().first_warning[0] != 0) fail();
}

tmsize_t LibtiffFile::read(thandle_t self, void* out, tmsize_t size) {
  auto& file = *static_cast<LibtiffFile*>(self);
  if (file.position_ >= file.bytes_.size()) return 0;
  const size_t copied = file.bytes_.copy(static_cast<char*>(out), size, file.position_);
  file.position_ += copied;
  return static_cast<tmsize_t>(copied);
}

toff_t LibtiffFile::seek(thandle_t self, toff_t offset, int whence) {
  auto& file = *static_cast<LibtiffFile*>(self);
  if (whence == SEEK_CUR) offset += file.position_;
  if (whence == SEEK_END) offset += file.bytes_.size();
  return file.position_ = offset;
}

toff_t LibtiffFile::size(thandle_t self) { return static_cast<LibtiffFile*>(self)->bytes_.size(); }

// libtiff never writes to a mapped file.
int LibtiffFile::map(thandle_t self, void** base, toff_t* length) {
  *base = const_cast<char*>(static_cast<LibtiffFile*>(self)->bytes_.data());
  *length = size(self);
  return 1;
}

}  // namespace homcert::image
