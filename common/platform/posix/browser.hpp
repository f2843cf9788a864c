#pragma once

#include <cstdlib>
#include <string>
#include <vector>

namespace homcert {

// The programs that open an address in the user's browser, in the order in which to try them.
inline std::vector<std::string> browser_openers() {
#ifdef __APPLE__
  return {"open"};
#else
  if (std::getenv("WSL_DISTRO_NAME") != nullptr) return {"wslview", "xdg-open"};
  return {"xdg-open"};
#endif
}

}  // namespace homcert
