#include "common/platform/windows/calls.hpp"

#include <cerrno>

namespace homcert::windows {
namespace {

int errno_for(DWORD error) {
  switch (error) {
    case ERROR_FILE_NOT_FOUND:
    case ERROR_PATH_NOT_FOUND:
    case ERROR_INVALID_DRIVE:
    case ERROR_NOT_READY:
    case ERROR_BAD_NETPATH:
    case ERROR_BAD_NET_NAME:
    case ERROR_BAD_PATHNAME:
    case ERROR_INVALID_NAME:
      return ENOENT;
    case ERROR_ACCESS_DENIED:
    case ERROR_NETWORK_ACCESS_DENIED:
    case ERROR_LOGON_FAILURE:
    case ERROR_SHARING_VIOLATION:
    case ERROR_LOCK_VIOLATION:
      return EACCES;
    case ERROR_FILE_EXISTS:
    case ERROR_ALREADY_EXISTS:
      return EEXIST;
    case ERROR_DISK_FULL:
    case ERROR_HANDLE_DISK_FULL:
      return ENOSPC;
    case ERROR_NOT_ENOUGH_MEMORY:
    case ERROR_OUTOFMEMORY:
    case ERROR_COMMITMENT_LIMIT:
      return ENOMEM;
    case ERROR_WRITE_PROTECT:
      return EROFS;
    case ERROR_DIRECTORY:
      return ENOTDIR;
    case ERROR_DIR_NOT_EMPTY:
      return ENOTEMPTY;
    case ERROR_NOT_SAME_DEVICE:
      return EXDEV;
    case ERROR_FILENAME_EXCED_RANGE:
      return ENAMETOOLONG;
    case ERROR_BAD_EXE_FORMAT:
      return ENOEXEC;
    default:
      return EIO;
  }
}

}  // namespace

std::wstring wide(std::string_view text) {
  std::wstring converted(text.size(), L'\0');
  const int size = static_cast<int>(text.size());
  converted.resize(MultiByteToWideChar(CP_UTF8, 0, text.data(), size, converted.data(), size));
  return converted;
}

std::string narrow(std::wstring_view text) {
  std::string converted(3 * text.size(), '\0');
  const int size = static_cast<int>(text.size());
  converted.resize(WideCharToMultiByte(CP_UTF8, 0, text.data(), size, converted.data(), 3 * size, nullptr, nullptr));
  return converted;
}

std::wstring system_path(const std::string& path) {
  const std::wstring given = wide(path);
  std::wstring full =
      text_from([&](wchar_t* text, DWORD room) { return GetFullPathNameW(given.c_str(), room, text, nullptr); });
  const bool has_prefix = full.starts_with(LR"(\\?\)") || full.starts_with(LR"(\\.\)");
  if (!full.empty() && !has_prefix)
    full = full.starts_with(LR"(\\)") ? LR"(\\?\UNC)" + full.substr(1) : LR"(\\?\)" + full;
  // Past the drive's, a colon would name a hidden part of another file.
  return full.find(L':', std::wstring_view(LR"(\\?\C:)").size()) == std::wstring::npos ? full : L"";
}

bool succeeded(bool success) {
  if (!success) errno = errno_for(GetLastError());
  return success;
}

Handle open_handle(const std::string& path, DWORD access, DWORD disposition, DWORD flags) {
  HANDLE handle = CreateFileW(system_path(path).c_str(), access, FILE_SHARE_READ | FILE_SHARE_WRITE | FILE_SHARE_DELETE,
                              nullptr, disposition, flags, nullptr);
  return Handle(succeeded(handle != INVALID_HANDLE_VALUE) ? handle : nullptr);
}

Handle undisturbed_mutex(DWORD process) {
  return Handle(CreateMutexW(nullptr, FALSE, (L"homcert-undisturbed-" + std::to_wstring(process)).c_str()));
}

}  // namespace homcert::windows
