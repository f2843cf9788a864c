// A container or a service may see all cores, and be allowed the time of only a few. Linux says so in its control
// groups.
#pragma once

#include <algorithm>
#include <cstdint>
#include <fstream>
#include <string>

namespace homcert {

// The quota of one group in cores, rounded up. Version 2 has one file for it, where "max" is none, and version 1 has
// two.
inline size_t cores_of_group(const std::string& folder) {
  int64_t quota = 0, period = 0;
  std::ifstream(folder + "/cpu.max") >> quota >> period;
  std::ifstream(folder + "/cpu.cfs_quota_us") >> quota;
  std::ifstream(folder + "/cpu.cfs_period_us") >> period;
  return quota > 0 && period > 0 ? (quota + period - 1) / period : SIZE_MAX;
}

// The least quota of this process's group and of those above it, or SIZE_MAX. Within a container the lower part of the
// group's path is often all that is mounted, and so is found at the top.
inline size_t cores_in_quota(const std::string& memberships, const std::string& mount) {
  size_t cores = SIZE_MAX;
  std::ifstream lines(memberships);
  for (std::string id, controllers, path;
       std::getline(lines, id, ':') && std::getline(lines, controllers, ':') && std::getline(lines, path);) {
    const bool is_version_1 = (',' + controllers + ',').find(",cpu,") != std::string::npos;
    if (!is_version_1 && !controllers.empty()) continue;
    const std::string top = is_version_1 ? mount + "/cpu" : mount;
    for (path += '/'; path.starts_with('/');) {
      path.erase(path.rfind('/'));
      cores = std::min(cores, cores_of_group(top + path));
    }
  }
  return cores;
}

}  // namespace homcert
