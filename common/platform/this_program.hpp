// What a program needs to know of itself, to start another that lies beside it.
#pragma once

#include <unistd.h>

#include <array>
#include <climits>
#include <cstdlib>
#include <string>

#ifdef __APPLE__
#include <crt_externs.h>
#include <mach-o/dyld.h>
#endif

namespace homcert {

// With links resolved. Empty if the system does not say.
inline std::string program_path() {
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

inline char** environment() {
#ifdef __APPLE__
  return *_NSGetEnviron();  // a shared library cannot see `environ` there
#else
  return environ;
#endif
}

}  // namespace homcert
