#pragma once

#include <optional>
#include <vector>

#include "common/platform/windows/calls.hpp"

namespace homcert::windows {

// As list_folder(). The checker needs it for wildcards, and has none of the other calls on files.
inline std::optional<std::vector<std::string>> names_in(const std::string& folder) {
  const std::wstring path = system_path(folder);
  WIN32_FIND_DATAW entry{};
  HANDLE search = FindFirstFileW(path.empty() ? L"" : (path + (path.ends_with(L'\\') ? L"*" : L"\\*")).c_str(), &entry);
  std::vector<std::string> names;
  if (search == INVALID_HANDLE_VALUE) {
    // Only the top of an empty drive has no entry at all.
    return succeeded(GetLastError() == ERROR_FILE_NOT_FOUND) ? std::optional(names) : std::nullopt;
  }
  do {
    const std::string name = narrow(entry.cFileName);
    if (name != "." && name != "..") names.push_back(name);
  } while (FindNextFileW(search, &entry) != 0);
  const bool is_whole = succeeded(GetLastError() == ERROR_NO_MORE_FILES);
  FindClose(search);
  if (!is_whole) return std::nullopt;
  return names;
}

}  // namespace homcert::windows
