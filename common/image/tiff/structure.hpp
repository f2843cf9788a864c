// A TIFF's chain of directories, read strictly. libtiff takes a broken chain for the last page and
// drops a description that is cut off, and either would turn a damaged stack into another image.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>
#include <vector>

#include <map>
#include "common/image/file_bytes.hpp"

namespace homcert::image {

struct TiffEntry {
  uint64_t tag = 0;
  uint64_t type = 0;
  uint64_t count = 0;
  uint64_t position = 0;  // of the values in the file
};

bool is_tiff(std::string_view bytes);

class TiffStructure {
 public:
  explicit TiffStructure(FileBytes file);
  // The bytes must outlive it.
  explicit TiffStructure(std::string_view bytes)
      : TiffStructure(FileBytes{"", std::make_shared<const std::string>(), nullptr, bytes}) {}

  const FileBytes& file() const { return file_; }
  // All of it, which brings a file that was left on disk into memory.
  std::string_view bytes() const { return view(0, file_.size()); }
  bool big_endian() const { return big_endian_; }
  // The offset of each directory. There is at least one.
  const std::vector<uint64_t>& directories() const { return directories_; }

  std::optional<TiffEntry> find(size_t directory, uint64_t tag) const;
  // The first value, if it is an unsigned integer or a ratio of two.
  std::optional<double> number(size_t directory, uint64_t tag) const;
  // Some programs write a tag twice.
  std::vector<std::string_view> texts(size_t directory, uint64_t tag) const;

  uint64_t unsigned_at(uint64_t position, size_t size) const;

 private:
  size_t count_bytes() const { return offset_bytes_ == 8 ? 8 : 2; }
  size_t entry_bytes() const { return 4 + 2 * offset_bytes_; }
  std::vector<TiffEntry> entries(size_t directory) const;
  bool lies_in_file(const TiffEntry& entry) const;
  std::string read(uint64_t position, uint64_t count) const;
  std::string_view view(uint64_t position, uint64_t count) const;

  FileBytes file_;
  mutable std::map<std::pair<uint64_t, uint64_t>, std::string> viewed_;  // of a file on disk
  bool big_endian_ = false;
  size_t offset_bytes_ = 4;  // 8 in a BigTIFF
  std::vector<uint64_t> directories_;
};

}  // namespace homcert::image
