// libtiff on a file in memory or on disk, with its complaints caught rather than printed.
#pragma once

#include <tiffio.h>

#include <cstdint>
#include <exception>
#include <functional>
#include <memory>

#include "common/image/file_bytes.hpp"

namespace homcert::image {

class LibtiffFile {
 public:
  explicit LibtiffFile(FileBytes file);
  LibtiffFile(const LibtiffFile&) = delete;
  LibtiffFile& operator=(const LibtiffFile&) = delete;

  TIFF* get() const { return tiff_.get(); }

  void set_directory(uint64_t offset) const;

  // Throws if `calls` return false, and also if libtiff only warns: some of its decoders then
  // make up the pixels that are missing.
  void decode(const std::function<bool()>& calls) const;

  template <class Value>
  Value field(uint32_t tag, Value otherwise) const {
    TIFFGetField(get(), tag, &otherwise);
    return otherwise;
  }

 private:
  static tmsize_t read(thandle_t self, void* out, tmsize_t size);
  static toff_t seek(thandle_t self, toff_t offset, int whence);
  static toff_t size(thandle_t self);
  static int map(thandle_t self, void** base, toff_t* length);

  void require_read() const;

  FileBytes file_;
  std::exception_ptr unread_;  // why some bytes could not be given
  uint64_t position_ = 0;
  std::unique_ptr<TIFF, void (*)(TIFF*)> tiff_{nullptr, TIFFClose};
};

}  // namespace homcert::image
