// An ND2 file is a sequence of named chunks, and ends in a map of them.
#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>

#include "common/image/file_bytes.hpp"

namespace homcert::image::nd2 {

struct Chunk {
  uint64_t position = 0, size = 0;  // of its data
};

class Chunks {
 public:
  explicit Chunks(FileBytes file);

  // The data of the first of these that the file has, or nothing.
  std::string metadata(const std::string& name, const std::string& older_name) const;

  uint64_t pictures() const { return pictures_; }  // one more than the highest number
  // Without the time stamp that comes first.
  Chunk picture(uint64_t number) const;

 private:
  Chunk chunk_at(uint64_t position, std::string_view name) const;

  FileBytes file_;
  std::map<std::string, uint64_t> positions_;
  uint64_t pictures_ = 0;
};

// A zlib stream, with its checksum. Returns how much of `out` it filled, or nothing if that is too small.
std::optional<size_t> inflate_into(std::string_view stream, std::span<uint8_t> out);

}  // namespace homcert::image::nd2
