#include "common/platform/machine.hpp"

#include <unistd.h>

#include <array>
#include <climits>
#include <csignal>
#include <cstdlib>
#include <sstream>

#ifdef __APPLE__
#include <mach-o/dyld.h>
#include <sys/random.h>
#endif

namespace homcert {

std::string program_path() {
  std::array<char, PATH_MAX> path{};
#ifdef __APPLE__
  std::array<char, PATH_MAX> as_started{};
  uint32_t room = PATH_MAX;
  if (_NSGetExecutablePath(as_started.data(), &room) != 0) return "";
  if (realpath(as_started.data(), path.data()) == nullptr) return "";
#else
  if (readlink("/proc/self/exe", path.data(), path.size() - 1) <= 0) return "";
#endif
  return path.data();
}

std::vector<std::string> program_folders() {
  const char* search_path = std::getenv("PATH");
  std::istringstream list(search_path == nullptr ? "" : search_path);
  std::vector<std::string> folders;
  for (std::string folder; std::getline(list, folder, ':');) folders.push_back(folder);
  return folders;
}

std::string program_in(const std::string& folder, const std::string& name) {
  const std::string path = folder + '/' + name;
  return !folder.empty() && access(path.c_str(), X_OK) == 0 ? path : "";
}

Shell usual_shell() { return Shell::posix; }

bool has_own_window() { return false; }

void outlive_quotas() { std::signal(SIGXFSZ, SIG_IGN); }

uint64_t bytes_of_memory() { return static_cast<uint64_t>(sysconf(_SC_PHYS_PAGES)) * sysconf(_SC_PAGESIZE); }

bool can_cap_workers() {
#if defined(__linux__) && !defined(HOMCERT_FALLBACKS)
  return true;
#else
  return false;  // macOS has RLIMIT_DATA, but does not hold allocations to it
#endif
}

bool fill_with_random_bytes(std::span<uint8_t> bytes) { return getentropy(bytes.data(), bytes.size()) == 0; }

}  // namespace homcert
