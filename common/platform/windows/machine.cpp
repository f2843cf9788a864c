#include "common/platform/machine.hpp"

#include <array>
#include <sstream>

#include "common/platform/files.hpp"
#include "common/platform/path_spelling.hpp"
#include "common/platform/windows/calls.hpp"

// It needs windows.h before it.
#include <bcrypt.h>

namespace homcert {

std::string program_path() {
  const auto ask = [](wchar_t* text, DWORD room) { return GetModuleFileNameW(nullptr, text, room); };
  const std::string path = with_slashes(windows::narrow(windows::text_from(ask)));
  return status_of_entry(path).is_link ? resolved_path(path) : path;
}

std::vector<std::string> program_folders() {
  const auto ask = [](wchar_t* text, DWORD room) { return GetEnvironmentVariableW(L"PATH", text, room); };
  std::istringstream list(windows::narrow(windows::text_from(ask)));
  std::vector<std::string> folders;
  for (std::string folder; std::getline(list, folder, ';');) {
    std::erase(folder, '"');
    folder = with_slashes(folder);
    if (folder.ends_with('/')) folder.pop_back();
    folders.push_back(folder);
  }
  return folders;
}

std::string program_in(const std::string& folder, const std::string& name) {
  const std::string path = folder + '/' + name + ".exe";
  return !folder.empty() && kind_of(path) == FileKind::regular ? path : "";
}

Shell usual_shell() { return Shell::powershell; }

bool has_own_window() {
  std::array<DWORD, 2> sharers{};
  DWORD mode = 0;
  return GetConsoleMode(GetStdHandle(STD_INPUT_HANDLE), &mode) != 0 &&
         GetConsoleProcessList(sharers.data(), sharers.size()) == 1;
}

void outlive_quotas() {}  // no signal comes of them

// Asked once, since Wine answers 0 to a second thread while it works out the first one's answer.
uint64_t bytes_of_memory() {
  static const uint64_t bytes = [] {
    MEMORYSTATUSEX memory{sizeof memory};
    GlobalMemoryStatusEx(&memory);
    return memory.ullTotalPhys;
  }();
  return bytes;
}

bool can_cap_workers() { return false; }  // they are threads

bool fill_with_random_bytes(std::span<uint8_t> bytes) {
  return BCryptGenRandom(nullptr, bytes.data(), static_cast<ULONG>(bytes.size()), BCRYPT_USE_SYSTEM_PREFERRED_RNG) == 0;
}

}  // namespace homcert
