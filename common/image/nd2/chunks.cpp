#include "common/image/nd2/chunks.hpp"

#include <libdeflate.h>

#include <algorithm>
#include <memory>
#include <new>

#include "common/image/calibration.hpp"
#include "common/image/container.hpp"
#include "common/image/cursor.hpp"
#include "common/io/words.hpp"

namespace homcert::image::nd2 {
namespace {

constexpr uint64_t chunk_mark = 0x0ABECEDA;
constexpr std::string_view map_end = "ND2 CHUNK MAP SIGNATURE 0000001!";
constexpr std::string_view picture_prefix = "ImageDataSeq|";

}  // namespace

Chunks::Chunks(FileBytes file) : file_(std::move(file)) {
  const uint64_t tail_bytes = std::min<uint64_t>(map_end.size() + 8, file_.size());
  const std::string tail = file_.read(file_.size() - tail_bytes, tail_bytes);
  if (!tail.starts_with(map_end)) cut_short("it does not end in the map of an ND2 file");
  Cursor end(tail, "the map");
  end.take(map_end.size());
  const Chunk map = chunk_at(end.natural(8), "ND2 FILEMAP SIGNATURE NAME 0001!");

  const std::string entries = read_metadata(file_, map.position, map.size);
  Cursor cursor(entries, "the map");
  while (!cursor.rest().starts_with(map_end)) {
    const std::string_view name = cursor.take(cursor.rest().find('!'));
    cursor.take(1);
    positions_[std::string(name)] = cursor.natural(8);
    cursor.take(8);  // a size, which the chunk itself gives more reliably
    if (!name.starts_with(picture_prefix)) continue;
    const std::optional<uint64_t> number = parse_natural(name.substr(picture_prefix.size()));
    if (!number || *number >= file_.size()) cut_short("the map names a chunk " + excerpt(name));
    pictures_ = std::max(pictures_, *number + 1);
  }
}

Chunk Chunks::chunk_at(uint64_t position, std::string_view name) const {
  constexpr uint64_t header_bytes = 16;
  const std::string header = file_.read(position, header_bytes + name.size());
  Cursor cursor(header, "a chunk");
  const bool marked = cursor.natural(4) == chunk_mark;
  const uint64_t start = position + header_bytes + cursor.natural(4);
  const uint64_t size = cursor.natural(8);
  if (!marked || cursor.rest() != name || start < position + header.size() || start > file_.size() ||
      size > file_.size() - start) {
    cut_short("there is no whole chunk " + excerpt(name) + " at position " + std::to_string(position));
  }
  return {start, size};
}

std::string Chunks::metadata(const std::string& name, const std::string& older_name) const {
  auto found = positions_.find(name);
  if (found == positions_.end()) found = positions_.find(older_name);
  if (found == positions_.end()) return {};
  const Chunk chunk = chunk_at(found->second, found->first + '!');
  return read_metadata(file_, chunk.position, chunk.size);
}

Chunk Chunks::picture(uint64_t number) const {
  constexpr uint64_t time_bytes = 8;
  const auto found = positions_.find(std::string(picture_prefix) + std::to_string(number));
  if (found == positions_.end()) cut_short("picture " + std::to_string(number + 1) + " is missing");
  const Chunk chunk = chunk_at(found->second, found->first + '!');
  if (chunk.size < time_bytes) cut_short("picture " + std::to_string(number + 1) + " is empty");
  return {chunk.position + time_bytes, chunk.size - time_bytes};
}

std::optional<size_t> inflate_into(std::string_view stream, std::span<uint8_t> out) {
  const std::unique_ptr<libdeflate_decompressor, void (*)(libdeflate_decompressor*)> state(
      libdeflate_alloc_decompressor(), libdeflate_free_decompressor);
  if (!state) throw std::bad_alloc();
  size_t taken = 0, size = 0;
  const libdeflate_result result =
      libdeflate_zlib_decompress_ex(state.get(), stream.data(), stream.size(), out.data(), out.size(), &taken, &size);
  if (result == LIBDEFLATE_INSUFFICIENT_SPACE) return {};
  if (result != LIBDEFLATE_SUCCESS) cut_short("a zlib stream is incomplete or fails its checksum");
  return size;
}

}  // namespace homcert::image::nd2
