#include "common/platform/open_file.hpp"

#include <algorithm>
#include <bit>
#include <cerrno>

#include "common/platform/windows/calls.hpp"

namespace homcert {
namespace {

using windows::open_handle, windows::succeeded;

intptr_t released(windows::Handle file) {
  return std::bit_cast<intptr_t>(file ? file.release() : INVALID_HANDLE_VALUE);
}

// A network drive refuses much more in one call.
DWORD part_of(size_t bytes) { return static_cast<DWORD>(std::min<size_t>(bytes, 1 << 24)); }

}  // namespace

OpenFile OpenFile::to_read(const std::string& path) {
  windows::Handle file = open_handle(path, GENERIC_READ);
  if (file && GetFileType(file.get()) != FILE_TYPE_DISK) {
    file.reset();
    errno = ESPIPE;
  }
  return OpenFile(released(std::move(file)));
}

OpenFile OpenFile::to_write(const std::string& path) { return OpenFile(released(open_handle(path, GENERIC_WRITE))); }

OpenFile OpenFile::created(const std::string& path, unsigned /*permissions*/) {
  return OpenFile(released(open_handle(path, GENERIC_WRITE, CREATE_NEW)));
}

OpenFile OpenFile::nameless(const std::string& /*folder*/, unsigned /*permissions*/) { return {}; }

bool OpenFile::give_name(const std::string& /*path*/) const {
  errno = ENOSYS;
  return false;
}

// A folder cannot be locked, but a hidden file can, and the system removes that however the process ends.
OpenFile OpenFile::lock_on(const std::string& folder, const std::function<void()>& before_waiting) {
  const std::wstring path = windows::system_path(folder + "/.homcert-lock");
  for (int tries = 0, denials = 0;; ++tries) {
    HANDLE lock = CreateFileW(path.c_str(), GENERIC_WRITE, 0, nullptr, OPEN_ALWAYS,
                              FILE_ATTRIBUTE_HIDDEN | FILE_FLAG_DELETE_ON_CLOSE, nullptr);
    const bool is_taken = GetLastError() == ERROR_SHARING_VIOLATION;
    // Access is denied for a moment while another's lock is being removed.
    if (succeeded(lock != INVALID_HANDLE_VALUE) || (!is_taken && ++denials > 2)) {
      return OpenFile(std::bit_cast<intptr_t>(lock));
    }
    if (is_taken && tries == 0) before_waiting();
    Sleep(100);
  }
}

int64_t OpenFile::read_at(uint64_t offset, std::span<char> room) const {
  OVERLAPPED place{};
  place.Offset = static_cast<DWORD>(offset);
  place.OffsetHigh = static_cast<DWORD>(offset >> 32);
  DWORD got = 0;
  const bool is_read = ReadFile(std::bit_cast<HANDLE>(handle_), room.data(), part_of(room.size()), &got, &place) != 0;
  return succeeded(is_read || GetLastError() == ERROR_HANDLE_EOF) ? int64_t{got} : -1;
}

bool OpenFile::write(std::string_view bytes) const {
  for (DWORD written = 0; !bytes.empty(); bytes.remove_prefix(written)) {
    const BOOL success =
        WriteFile(std::bit_cast<HANDLE>(handle_), bytes.data(), part_of(bytes.size()), &written, nullptr);
    if (!succeeded(success != 0)) return false;
  }
  return true;
}

bool OpenFile::flush_to_disk() const { return succeeded(FlushFileBuffers(std::bit_cast<HANDLE>(handle_)) != 0); }

bool OpenFile::close() { return succeeded(CloseHandle(std::bit_cast<HANDLE>(std::exchange(handle_, none))) != 0); }

}  // namespace homcert
