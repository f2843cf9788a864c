#include "common/image/file_bytes.hpp"

#include <sys/stat.h>

#include <algorithm>
#include <cstdio>

#include "common/format/file.hpp"
#include "common/image/decoder.hpp"
#include "common/image/disk_file.hpp"
#include "common/image/naming.hpp"
#include "common/io/sha256.hpp"

namespace homcert {

uint64_t FileBytes::size() const { return on_disk ? on_disk->size() : bytes->size() + lent.size(); }

std::string FileBytes::read(uint64_t offset, uint64_t count) const {
  if (offset > size() || count > size() - offset) {
    image::cut_short("it has " + std::to_string(size()) + " bytes, but refers to " + std::to_string(count) +
                     " at position " + std::to_string(offset));
  }
  if (on_disk) return on_disk->read(offset, count);
  const size_t before = std::min<uint64_t>(offset, bytes->size());
  std::string part = bytes->substr(before, count);
  return part.append(lent.substr(offset - before, count - part.size()));
}

std::string FileBytes::sha256() const {
  if (on_disk) return image::naming(name, [&] { return on_disk->sha256(); });
  Sha256 hash;
  hash.add(*bytes);
  hash.add(lent);
  return hash.digest();
}

namespace {

// Only a guess, which spares most files a DiskFile and its hashing.
bool seems_read_in_parts(const std::string& path) {
  std::string start(image::signature_bytes, '\0');
  const std::unique_ptr<FILE, int (*)(FILE*)> file(std::fopen(path.c_str(), "rbe"), std::fclose);
  return file && std::fread(start.data(), start.size(), 1, file.get()) == 1 && image::is_read_in_parts(start);
}

}  // namespace

FileBytes open_file(const std::string& path) {
  constexpr off_t largest_held = 1 << 20;
  struct stat status {};
  if (path != "-" && stat(path.c_str(), &status) == 0 && S_ISREG(status.st_mode) && status.st_size > largest_held &&
      seems_read_in_parts(path)) {
    FileBytes file = image::naming(path, [&] {
      const auto disk = std::make_shared<DiskFile>(path, status.st_size);
      return FileBytes{path, std::make_shared<const std::string>(disk->read(0, image::signature_bytes)), disk};
    });
    if (image::is_read_in_parts(*file.bytes)) return file;
  }
  return {path, std::make_shared<const std::string>(read_file(path))};
}

}  // namespace homcert
