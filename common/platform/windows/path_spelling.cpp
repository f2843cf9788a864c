#include "common/platform/path_spelling.hpp"

#include <algorithm>

#include "common/platform/windows/calls.hpp"

namespace homcert {
namespace {

bool has_drive(std::string_view path) {
  return path.size() >= 2 && path[1] == ':' && (path[0] | 0x20) >= 'a' && (path[0] | 0x20) <= 'z';
}

std::wstring in_case(DWORD letter_case, std::wstring text) {
  const int size = static_cast<int>(text.size());
  LCMapStringW(LOCALE_INVARIANT, letter_case, text.data(), size, text.data(), size);
  return text;
}

// Takes the pattern's first part, which is a letter, a ? or a [...].
bool takes_letter(std::wstring_view& pattern, wchar_t letter) {
  const size_t first = pattern.starts_with(L"[!") || pattern.starts_with(L"[^") ? 2 : 1;
  const size_t end = pattern.starts_with(L'[') ? pattern.find(L']', first + 1) : std::wstring::npos;
  if (end == std::wstring::npos) {
    const wchar_t wanted = pattern[0];
    pattern.remove_prefix(1);
    return wanted == L'?' || wanted == letter;
  }
  bool is_listed = false;
  for (size_t i = first; i < end; ++i) {
    const wchar_t least = pattern[i];
    if (i + 2 < end && pattern[i + 1] == L'-') i += 2;
    is_listed = is_listed || (least <= letter && letter <= pattern[i]);
  }
  pattern.remove_prefix(end + 1);
  return is_listed == (first == 1);
}

bool matches_wide(std::wstring_view pattern, std::wstring_view name) {
  for (; !pattern.starts_with(L'*'); name.remove_prefix(1)) {
    if (pattern.empty() || name.empty()) return pattern.empty() && name.empty();
    if (!takes_letter(pattern, name[0])) return false;
  }
  while (pattern.starts_with(L'*')) pattern.remove_prefix(1);
  for (size_t taken = 0; taken <= name.size(); ++taken) {
    if (matches_wide(pattern, name.substr(taken))) return true;
  }
  return false;
}

}  // namespace

std::string with_slashes(std::string path) {
  // "C:cell.tif" starts from a working folder that only the system knows.
  if (has_drive(path) && path.find_first_of("/\\") != 2) {
    if (const std::wstring full = windows::system_path(path); !full.empty()) path = windows::narrow(full);
  }
  std::ranges::replace(path, '\\', '/');
  if (path.starts_with("//?/UNC/")) return path.erase(2, 6);
  return path.starts_with("//?/") && has_drive(path.substr(4)) ? path.substr(4) : path;
}

size_t root_size(std::string_view path) {
  if (has_drive(path)) return path.find('/') == 2 ? 3 : 2;
  if (!path.starts_with("//")) return path.starts_with('/') ? 1 : 0;
  const size_t server_end = path.find('/', 2);
  if (server_end == std::string::npos) return path.size();
  return std::min(path.find('/', server_end + 1), path.size() - 1) + 1;
}

std::string name_key(const std::string& name) { return windows::narrow(in_case(LCMAP_UPPERCASE, windows::wide(name))); }

bool matches_pattern(const std::string& pattern, const std::string& name) {
  std::wstring with_folders = windows::wide(pattern);
  std::ranges::replace(with_folders, L'\\', L'/');
  return matches_wide(with_folders, windows::wide(name));
}

char32_t lower_letter(char32_t code) {
  return code > 0xffff ? code : in_case(LCMAP_LOWERCASE, {static_cast<wchar_t>(code)})[0];
}

}  // namespace homcert
