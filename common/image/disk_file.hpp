// A file too large to hold. It is read in blocks, and a block that is read twice must be the same both times.
// So the bytes that are decoded are the bytes that are hashed, whichever comes first. A mapping would not do:
// its pages change with the file.
#pragma once

#include <cstdint>
#include <list>
#include <map>
#include <mutex>
#include <string>
#include <vector>

#include "common/io/sha256.hpp"
#include "common/platform/open_file.hpp"

namespace homcert {

[[noreturn]] void file_changed();

// Throws InputError, without the file's name. Threads may share one.
class DiskFile {
 public:
  // Stands for the first `size` bytes, even if the file grows.
  DiskFile(const std::string& path, uint64_t size);

  uint64_t size() const { return size_; }
  std::string read(uint64_t offset, uint64_t count);  // which must lie within the file
  std::string sha256();

  // A block as it is now, for a caller who reads each only once and hashes it too.
  static constexpr uint64_t block_bytes = 1 << 16;
  std::string fetch(uint64_t block) const;

 private:
  const std::string& trusted(uint64_t block);
  void require_unchanged(uint64_t block, const std::string& bytes);
  std::string hash_next_block();  // and returns it

  OpenFile file_;
  uint64_t size_;
  std::mutex mutex_;
  // The file's hash as it stood before each block, and after the last, as far as hashing has come.
  std::vector<Sha256> states_{1};
  std::map<uint64_t, std::string> digests_;           // of the blocks that were read before it came to them
  std::list<std::pair<uint64_t, std::string>> held_;  // the last few blocks, the latest first
};

}  // namespace homcert
