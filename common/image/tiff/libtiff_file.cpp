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

LibtiffFile::LibtiffFile(FileBytes file) : file_(std::move(file)) {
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
  require_read();
  if (!tiff_) fail();
}

// libtiff goes on without a tag that it could not read, so a file that changes could choose what is ignored.
void LibtiffFile::require_read() const {
  if (unread_) std::rethrow_exception(unread_);
}

void LibtiffFile::set_directory(uint64_t offset) const {
  complaints() = {};
  const bool is_set = TIFFSetSubDirectory(get(), offset) != 0;
  require_read();
  if (!is_set) fail();
}

void LibtiffFile::decode(const std::function<bool()>& calls) const {
  complaints() = {};
  const bool is_decoded = calls();
  require_read();
  if (!is_decoded || complaints().last_error[0] != 0 || complaints().first_warning[0] != 0) fail();
}

tmsize_t LibtiffFile::read(thandle_t self, void* out, tmsize_t size) try {
  constexpr uint64_t most_at_once = 1 << 18;
  auto& file = *static_cast<LibtiffFile*>(self);
  if (file.position_ >= file.file_.size()) return 0;
  const uint64_t count = std::min<uint64_t>(size, file.file_.size() - file.position_);
  for (uint64_t done = 0; done < count;) {
    const std::string part = file.file_.read(file.position_ + done, std::min(count - done, most_at_once));
    done += part.copy(static_cast<char*>(out) + done, part.size());
  }
  file.position_ += count;
  return static_cast<tmsize_t>(count);
} catch (...) {
  static_cast<LibtiffFile*>(self)->unread_ = std::current_exception();  // nothing may be thrown through C
  return -1;
}

toff_t LibtiffFile::seek(thandle_t self, toff_t offset, int whence) {
  auto& file = *static_cast<LibtiffFile*>(self);
  if (whence == SEEK_CUR) offset += file.position_;
  if (whence == SEEK_END) offset += file.file_.size();
  return file.position_ = offset;
}

toff_t LibtiffFile::size(thandle_t self) { return static_cast<LibtiffFile*>(self)->file_.size(); }

// libtiff never writes to a mapped file.
int LibtiffFile::map(thandle_t self, void** base, toff_t* length) {
  const FileBytes& file = static_cast<LibtiffFile*>(self)->file_;
  if (file.bytes->size() != file.size()) return 0;
  *base = const_cast<char*>(file.bytes->data());
  *length = size(self);
  return 1;
}

}  // namespace homcert::image
