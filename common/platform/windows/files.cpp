#include "common/platform/files.hpp"

#include <cerrno>
#include <functional>

#include "common/platform/path_spelling.hpp"
#include "common/platform/windows/calls.hpp"
#include "common/platform/windows/listing.hpp"

namespace homcert {
namespace {

using windows::Handle, windows::succeeded, windows::system_path;

// A file or a folder, to ask about and not to read.
Handle look_at(const std::string& path, DWORD access = FILE_READ_ATTRIBUTES, DWORD flags = 0) {
  return windows::open_handle(path, access, OPEN_EXISTING, FILE_FLAG_BACKUP_SEMANTICS | flags);
}

std::string path_of_handle(HANDLE file) {
  const auto ask = [&](wchar_t* text, DWORD room) { return GetFinalPathNameByHandleW(file, text, room, 0); };
  return with_slashes(windows::narrow(windows::text_from(ask)));
}

uint64_t joined_halves(DWORD high, DWORD low) { return uint64_t{high} << 32 | low; }

FileStatus status_of_handle(HANDLE file, const std::string& path) {
  if (file == nullptr) return {};
  BY_HANDLE_FILE_INFORMATION facts{};
  const DWORD type = GetFileType(file);
  if (type != FILE_TYPE_DISK) return {.kind = FileKind::other, .is_device = type == FILE_TYPE_CHAR};
  if (!succeeded(GetFileInformationByHandle(file, &facts) != 0)) return {};
  FILE_BASIC_INFO times{};
  GetFileInformationByHandleEx(file, FileBasicInfo, &times, sizeof times);

  // Some network and cloud drives give all their files one number, which would make them all one file.
  uint64_t number = joined_halves(facts.nFileIndexHigh, facts.nFileIndexLow);
  if (number == 0 || number == UINT64_MAX) {
    const std::string real = path_of_handle(file);
    number = std::hash<std::string>()(name_key(real.empty() ? absolute_path(path) : real));
  }
  return {.kind = (facts.dwFileAttributes & FILE_ATTRIBUTE_DIRECTORY) != 0 ? FileKind::folder : FileKind::regular,
          .identity = {facts.dwVolumeSerialNumber, number},
          .size = joined_halves(facts.nFileSizeHigh, facts.nFileSizeLow),
          .written = times.LastWriteTime.QuadPart,
          .changed = times.ChangeTime.QuadPart};
}

// A symbolic link or a junction, and not such as OneDrive's files, which are reparse points too.
bool is_link(HANDLE entry) {
  FILE_ATTRIBUTE_TAG_INFO facts{};
  return GetFileInformationByHandleEx(entry, FileAttributeTagInfo, &facts, sizeof facts) != 0 &&
         (facts.FileAttributes & FILE_ATTRIBUTE_REPARSE_POINT) != 0 && IsReparseTagNameSurrogate(facts.ReparseTag) != 0;
}

// A virus scanner holds a new file open for a moment.
bool with_patience(const std::function<BOOL()>& change) {
  for (DWORD milliseconds = 1; change() == 0; milliseconds *= 2) {
    succeeded(false);
    if (errno != EACCES || milliseconds > 500) return false;
    Sleep(milliseconds);
  }
  return true;
}

}  // namespace

FileStatus status_of(const std::string& path) {
  // To open a pipe would use up its one connection, and a console cannot be opened just to ask about it.
  const std::wstring full = system_path(path);
  if (full.starts_with(LR"(\\.\)") && full.find(L':') == std::wstring::npos) {
    return {.kind = FileKind::other, .is_device = full.find(L'\\', 4) == std::wstring::npos};
  }
  return status_of_handle(look_at(path).get(), path);
}

FileStatus status_of_entry(const std::string& path) {
  const Handle entry = look_at(path, FILE_READ_ATTRIBUTES, FILE_FLAG_OPEN_REPARSE_POINT);
  if (!entry || !is_link(entry.get())) return status_of(path);
  return {.kind = FileKind::other, .is_link = true, .identity = status_of_handle(entry.get(), path).identity};
}

FileStatus status_of_standard_input() { return status_of_handle(GetStdHandle(STD_INPUT_HANDLE), "-"); }

bool may_read(const std::string& path) { return look_at(path, GENERIC_READ) != nullptr; }
bool may_write(const std::string& path) { return look_at(path, GENERIC_WRITE) != nullptr; }
bool may_write_in(const std::string& folder) { return look_at(folder, FILE_ADD_FILE) != nullptr; }

bool is_in_use(const std::string& path) {
  const auto is_free = [&] {
    return static_cast<BOOL>(look_at(path, DELETE) != nullptr || GetLastError() != ERROR_SHARING_VIOLATION);
  };
  return is_plain_file(path) && !with_patience(is_free);
}

std::optional<std::vector<std::string>> list_folder(const std::string& folder) { return windows::names_in(folder); }

bool make_folder(const std::string& path) {
  return succeeded(CreateDirectoryW(system_path(path).c_str(), nullptr) != 0);
}

bool remove_entry(const std::string& path) {
  const std::wstring full = system_path(path);
  const bool leads_to_folder =
      status_of_entry(path).is_link && (GetFileAttributesW(full.c_str()) & FILE_ATTRIBUTE_DIRECTORY) != 0;
  return leads_to_folder ? remove_empty_folder(path) : with_patience([&] { return DeleteFileW(full.c_str()); });
}

bool remove_empty_folder(const std::string& path) {
  const std::wstring full = system_path(path);
  return with_patience([&] { return RemoveDirectoryW(full.c_str()); });
}

bool rename_over(const std::string& from, const std::string& to) {
  const std::wstring old_name = system_path(from), new_name = system_path(to);
  return with_patience([&] { return MoveFileExW(old_name.c_str(), new_name.c_str(), MOVEFILE_REPLACE_EXISTING); });
}

std::string absolute_path(const std::string& path) {
  const std::wstring full = system_path(path);
  return full.empty() ? path : with_slashes(windows::narrow(full));
}

std::string resolved_path(const std::string& path) {
  std::string full = absolute_path(path);
  const size_t root = root_size(full);
  for (size_t end = full.size(); root > 0; end = std::max(full.rfind('/', end - 1), root)) {
    const Handle known = look_at(full.substr(0, end));
    if (std::string real = known ? path_of_handle(known.get()) : ""; !real.empty()) {
      const std::string rest = full.substr(std::min(full.find_first_not_of('/', end), full.size()));
      return rest.empty() || real.ends_with('/') ? real + rest : real.append("/").append(rest);
    }
    if (end == root) break;
  }
  return full;
}

// A dangling link is replaced, and what it names is not made.
std::string landing_place(const std::string& path) { return resolved_path(path); }

}  // namespace homcert
