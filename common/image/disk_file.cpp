#include "common/image/disk_file.hpp"

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "common/format/errors.hpp"

namespace homcert {

void file_changed() { throw InputError("the file changed while it was being read"); }

DiskFile::DiskFile(const std::string& path, uint64_t size) : file_(OpenFile::to_read(path)), size_(size) {
  if (!file_.is_open()) throw InputError(std::strerror(errno));
}

std::string DiskFile::fetch(uint64_t block) const {
  const uint64_t start = block * block_bytes;
  std::string bytes(std::min(block_bytes, size_ - start), '\0');
  for (size_t done = 0; done < bytes.size();) {
    const int64_t got = file_.read_at(start + done, std::span(bytes).subspan(done));
    if (got == 0) file_changed();
    if (got < 0) throw InputError(std::strerror(errno));
    done += got;
  }
  return bytes;
}

void DiskFile::require_unchanged(uint64_t block, const std::string& bytes) {
  if (block + 1 < states_.size()) {
    // Other bytes that led from the one state to the next would be a collision of SHA-256.
    Sha256 state = states_[block];
    state.add(bytes);
    if (state.digest() != states_[block + 1].digest()) file_changed();
  } else {
    const std::string digest = homcert::sha256(bytes);
    if (digests_.try_emplace(block, digest).first->second != digest) file_changed();
  }
}

std::string DiskFile::hash_next_block() {
  const uint64_t block = states_.size() - 1;
  std::string bytes = fetch(block);
  if (digests_.contains(block)) require_unchanged(block, bytes);
  Sha256 state = states_.back();
  state.add(bytes);
  states_.push_back(state);
  return bytes;
}

const std::string& DiskFile::trusted(uint64_t block) {
  constexpr size_t most_held = 16;
  if (const auto held = std::ranges::find(held_, block, &decltype(held_)::value_type::first); held != held_.end()) {
    held_.splice(held_.begin(), held_, held);
    return held->second;
  }
  // A long read near the hash carries that along, and so its blocks need no digests of their own. A look at scattered
  // headers does not, since the hash may never be asked for.
  constexpr uint64_t most_skipped = (32 << 20) / block_bytes;
  const bool is_long_read = held_.size() == most_held && held_.back().first + most_held == block;
  std::string bytes;
  if (is_long_read && block + 1 >= states_.size() && block < states_.size() + most_skipped) {
    while (block + 1 >= states_.size()) bytes = hash_next_block();
  } else {
    bytes = fetch(block);
    require_unchanged(block, bytes);
  }
  if (held_.size() == most_held) held_.pop_back();
  return held_.emplace_front(block, std::move(bytes)).second;
}

std::string DiskFile::read(uint64_t offset, uint64_t count) {
  const std::lock_guard lock(mutex_);
  std::string bytes;
  bytes.reserve(count);
  while (bytes.size() < count) {
    const uint64_t position = offset + bytes.size();
    bytes.append(trusted(position / block_bytes), position % block_bytes, count - bytes.size());
  }
  return bytes;
}

std::string DiskFile::sha256() {
  const std::lock_guard lock(mutex_);
  while ((states_.size() - 1) * block_bytes < size_) hash_next_block();
  return states_.back().digest();
}

}  // namespace homcert
