#include "common/image/file_bytes.hpp"

#include <algorithm>

#include "common/format/file.hpp"
#include "common/image/decoder.hpp"
#include "common/image/disk_file.hpp"
#include "common/image/formats.hpp"
#include "common/image/naming.hpp"
#include "common/image/tiff/structure.hpp"
#include "common/io/background.hpp"
#include "common/io/sha256.hpp"
#include "common/platform/files.hpp"
#include "common/platform/open_file.hpp"

namespace homcert {
namespace {

constexpr size_t bytes_hashed_at_once = 4 << 20;

// Hashing takes longer than reading, so it starts on each part as soon as that has arrived.
FileBytes read_while_hashing(const std::string& path, size_t size) {
  const DiskFile file(path, size);
  const auto bytes = std::make_shared<std::string>();
  bytes->reserve(size);  // so that no part moves
  std::future<Sha256> hash;
  while (bytes->size() < size) {
    const size_t start = bytes->size();
    while (bytes->size() < std::min(start + bytes_hashed_at_once, size))
      *bytes += file.fetch(bytes->size() / DiskFile::block_bytes);
    hash = in_background([bytes, part = std::string_view(*bytes).substr(start), before = std::move(hash)]() mutable {
      Sha256 state = before.valid() ? before.get() : Sha256();
      state.add(part);
      return state;
    });
  }
  return {.name = path, .bytes = bytes, .hash = std::move(hash)};
}

}  // namespace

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

FileBytes FileBytes::let_go() const {
  std::promise<Sha256> found;
  Sha256 state;
  state.add(*bytes);
  found.set_value(state);
  return {.name = name,
          .bytes = std::make_shared<const std::string>(bytes->substr(0, image::signature_bytes)),
          .hash = found.get_future(),
          .is_let_go = true};
}

FileBytes FileBytes::taken_up() const {
  if (!is_let_go) return *this;
  FileBytes again{name, std::make_shared<const std::string>(read_file(name))};
  if (again.sha256() != sha256()) image::naming(name, file_changed);
  return again;
}

std::string FileBytes::sha256() const {
  if (hash.valid()) return hash.get().digest();
  if (on_disk) return image::naming(name, [&] { return on_disk->sha256(); });
  Sha256 state;
  state.add(*bytes);
  state.add(lent);
  return state.digest();
}

std::string first_bytes(const std::string& path) { return start_of_file(path, image::signature_bytes); }

FileBytes open_file(const std::string& path, bool hashes_meanwhile) {
  // A TIFF is mostly read to its end, which is quicker in memory. An array is then not even copied.
  constexpr uint64_t largest_held = 1 << 20, largest_tiff_held = 64 << 20, largest_array_held = 128 << 20;
  const FileStatus status = path == "-" ? FileStatus() : status_of(path);
  const auto stays_on_disk = [&](std::string_view start) {
    // What starts as a vendor's own file may still prove to be a whole export, by what comes later in it.
    if (image::is_tiff(start)) return status.size > largest_tiff_held && !image::unread_file(path, start);
    if (start.starts_with("\x93NUMPY")) return status.size > largest_array_held;
    return image::is_read_in_parts(start) || (!image::has_decoder(start) && image::unread_file(path, start));
  };
  // The first look at the format spares most files a DiskFile and its hashing. Only the second is of hashed bytes.
  const bool is_large = status.kind == FileKind::regular && status.size > largest_held;
  if (is_large && stays_on_disk(first_bytes(path))) {
    FileBytes file = image::naming(path, [&] {
      const auto disk = std::make_shared<DiskFile>(path, status.size);
      return FileBytes{path, std::make_shared<const std::string>(disk->read(0, image::signature_bytes)), disk};
    });
    if (stays_on_disk(*file.bytes)) return file;
  }
  if (is_large && hashes_meanwhile && status.size <= largest_array_held) {
    return image::naming(path, [&] { return read_while_hashing(path, status.size); });
  }
  return {path, std::make_shared<const std::string>(read_file(path))};
}

}  // namespace homcert
