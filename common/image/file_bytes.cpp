#include "common/image/file_bytes.hpp"

#include <fcntl.h>
#include <sys/stat.h>
#include <unistd.h>

#include <algorithm>

#include "common/format/file.hpp"
#include "common/image/decoder.hpp"
#include "common/image/disk_file.hpp"
#include "common/image/formats.hpp"
#include "common/image/naming.hpp"
#include "common/image/tiff/structure.hpp"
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

std::string first_bytes(const std::string& path) {
  const int descriptor = open(path.c_str(), O_RDONLY | O_CLOEXEC | O_NONBLOCK);
  if (descriptor < 0) return "";
  std::string bytes(image::signature_bytes, 0);
  bytes.resize(std::max<ssize_t>(0, read(descriptor, bytes.data(), bytes.size())));
  close(descriptor);
  return bytes;
}

FileBytes open_file(const std::string& path) {
  // A TIFF is mostly read to its end, which is quicker in memory.
  constexpr off_t largest_held = 1 << 20, largest_tiff_held = 64 << 20;
  struct stat status {};
  const auto stays_on_disk = [&](std::string_view start) {
    // What starts as a vendor's own file may still prove to be a whole export, by what comes later in it.
    if (image::is_tiff(start)) return status.st_size > largest_tiff_held && !image::unread_file(path, start);
    return image::is_read_in_parts(start) || (!image::has_decoder(start) && image::unread_file(path, start));
  };
  // The first look at the format spares most files a DiskFile and its hashing. Only the second is of hashed bytes.
  if (path != "-" && stat(path.c_str(), &status) == 0 && S_ISREG(status.st_mode) && status.st_size > largest_held &&
      stays_on_disk(first_bytes(path))) {
    FileBytes file = image::naming(path, [&] {
      const auto disk = std::make_shared<DiskFile>(path, status.st_size);
      return FileBytes{path, std::make_shared<const std::string>(disk->read(0, image::signature_bytes)), disk};
    });
    if (stays_on_disk(*file.bytes)) return file;
  }
  return {path, std::make_shared<const std::string>(read_file(path))};
}

}  // namespace homcert
