#pragma once

#include <cstdint>
#include <future>
#include <memory>
#include <string>
#include <string_view>

#include "common/io/sha256.hpp"

namespace homcert {

class DiskFile;

// A file whose bytes, as they are hashed, are the bytes that are decoded, whatever happens to it meanwhile.
struct FileBytes {
  std::string name;  // for messages
  // All of the file; or, if it is left on disk, only its start, which tells its format.
  std::shared_ptr<const std::string> bytes;
  std::shared_ptr<DiskFile> on_disk = nullptr;
  // Of a caller's array, which stands for a .npy file: its samples, where they lie. `bytes` is then the header.
  std::string_view lent = {};

  std::shared_future<Sha256> hash = {};  // if it was hashed as it was read

  // Then it may be let go, as the slices of a large folder are. `bytes` is then only its start.
  bool is_let_go = false;
  FileBytes let_go() const;
  FileBytes taken_up() const;  // reads such a file again, and requires that hash

  // These three are of the whole file, wherever it is. They throw InputError if it has changed.
  uint64_t size() const;
  std::string read(uint64_t offset, uint64_t count) const;  // refuses to go past the end
  std::string sha256() const;
};

// Enough of a file to tell its format; empty if it cannot be read.
std::string first_bytes(const std::string& path);

// As that of its bytes, but its name helps to tell a format that is not read.
bool looks_like_image(const FileBytes& file);

// Standard input for "-". A large file is left on disk if it is TIFF, .npy, CZI, LIF or ND2, or is not read. Throws
// InputError.
FileBytes open_file(const std::string& path, bool hashes_meanwhile = false);

}  // namespace homcert
