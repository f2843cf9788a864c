#include "common/image/tiff/structure.hpp"

#include <tiff.h>

#include <algorithm>
#include <array>
#include <unordered_set>

#include "common/format/limits.hpp"
#include "common/image/samples.hpp"

namespace homcert::image {
namespace {

constexpr uint64_t first_private_tag = 32768;
constexpr uint64_t most_directories = 1 << 20;  // libtiff's own limit

// 0 for a type that is unknown.
size_t value_bytes(uint64_t type) {
  constexpr std::array<uint8_t, 19> sizes{0, 1, 1, 2, 4, 8, 1, 1, 2, 4, 8, 4, 8, 4, 0, 0, 8, 8, 8};
  return type < sizes.size() ? sizes[type] : 0;
}

}  // namespace

bool is_tiff(std::string_view bytes) {
  using namespace std::string_view_literals;
  const std::string_view start = bytes.substr(0, 4);
  return start == "II*\0"sv || start == "MM\0*"sv || start == "II+\0"sv || start == "MM\0+"sv;
}

TiffStructure::TiffStructure(FileBytes file) : file_(std::move(file)) {
  if (file_.size() < 8) cut_short("it ends in the TIFF header");
  big_endian_ = read(0, 1) == "M";
  if (unsigned_at(2, 2) == TIFF_VERSION_BIG) offset_bytes_ = 8;
  std::unordered_set<uint64_t> seen;
  uint64_t metadata_bytes = 0;
  for (uint64_t offset = unsigned_at(offset_bytes_, offset_bytes_); offset != 0;) {
    if (!seen.insert(offset).second) cut_short("its pages form a loop");
    directories_.push_back(offset);
    limits::require(directories_.size(), most_directories, "pages");
    const std::vector<TiffEntry> all = entries(directories_.size() - 1);
    for (const TiffEntry& entry : all) {
      metadata_bytes += entry_bytes();
      if (lies_in_file(entry)) {
        metadata_bytes += entry.count * value_bytes(entry.type);
      } else if (entry.tag < first_private_tag) {
        cut_short("tag " + std::to_string(entry.tag) + " runs past its end");
      }
    }
    // Pages may share a palette or a description, but each page pays for reading it again.
    limits::require(metadata_bytes, 16 * file_.size() + (1 << 26), "bytes of TIFF tags");
    offset = unsigned_at(offset + count_bytes() + all.size() * entry_bytes(), offset_bytes_);
  }
  if (directories_.empty()) cut_short("it has no pages");
}

std::string TiffStructure::read(uint64_t position, uint64_t count) const {
  if (position > file_.size() || count > file_.size() - position) {
    cut_short("its list of pages and tags runs past its end");
  }
  return file_.read(position, count);
}

std::string_view TiffStructure::view(uint64_t position, uint64_t count) const {
  if (!file_.on_disk) return (file_.lent.empty() ? std::string_view(*file_.bytes) : file_.lent).substr(position, count);
  if (!viewed_.contains({position, count})) viewed_.emplace(std::pair(position, count), read(position, count));
  return viewed_.at({position, count});
}

uint64_t TiffStructure::unsigned_at(uint64_t position, size_t size) const {
  return load_unsigned(read(position, size).data(), size, big_endian_);
}

std::vector<TiffEntry> TiffStructure::entries(size_t directory) const {
  const uint64_t start = directories_[directory] + count_bytes();
  const uint64_t count = unsigned_at(directories_[directory], count_bytes());
  const std::string listed = read(start, std::min(count, file_.size()) * entry_bytes());
  const auto number_at = [&](size_t at, size_t size) { return load_unsigned(&listed[at], size, big_endian_); };
  std::vector<TiffEntry> all;
  for (size_t at = 0; at < listed.size(); at += entry_bytes()) {
    const size_t value = at + 4 + offset_bytes_;
    TiffEntry entry{number_at(at, 2), number_at(at + 2, 2), number_at(at + 4, offset_bytes_), start + value};
    if (entry.count > offset_bytes_ || entry.count * value_bytes(entry.type) > offset_bytes_) {
      entry.position = number_at(value, offset_bytes_);
    }
    all.push_back(entry);
  }
  return all;
}

bool TiffStructure::lies_in_file(const TiffEntry& entry) const {
  const size_t size = value_bytes(entry.type);
  return size == 0 || (entry.position <= file_.size() && entry.count <= (file_.size() - entry.position) / size);
}

std::optional<TiffEntry> TiffStructure::find(size_t directory, uint64_t tag) const {
  for (const TiffEntry& entry : entries(directory)) {
    if (entry.tag != tag) continue;
    if (!lies_in_file(entry)) cut_short("tag " + std::to_string(tag) + " runs past its end");
    return entry;
  }
  return {};
}

std::optional<double> TiffStructure::number(size_t directory, uint64_t tag) const {
  const std::optional<TiffEntry> entry = find(directory, tag);
  if (!entry || entry->count == 0) return {};
  if (entry->type == TIFF_RATIONAL) {
    const auto denominator = static_cast<double>(unsigned_at(entry->position + 4, 4));
    if (denominator == 0) return {};
    return static_cast<double>(unsigned_at(entry->position, 4)) / denominator;
  }
  for (const uint64_t type : {TIFF_BYTE, TIFF_SHORT, TIFF_LONG, TIFF_LONG8}) {
    if (entry->type == type) {
      return static_cast<double>(unsigned_at(entry->position, value_bytes(type)));
    }
  }
  return {};
}

std::vector<std::string_view> TiffStructure::texts(size_t directory, uint64_t tag) const {
  std::vector<std::string_view> found;
  for (const TiffEntry& entry : entries(directory)) {
    if (entry.tag != tag || value_bytes(entry.type) != 1 || !lies_in_file(entry)) continue;
    const std::string_view text = view(entry.position, entry.count);
    found.push_back(text.substr(0, text.find('\0')));
  }
  return found;
}

}  // namespace homcert::image
