#include "common/io/places.hpp"

#include <algorithm>
#include <sstream>
#include <vector>

#include "common/io/paths.hpp"
#include "common/platform/files.hpp"

namespace homcert {
namespace {

std::string root_of(const std::string& full) { return with_final_slash(full.substr(0, root_size(full))); }

std::vector<std::string> steps_from_root(const std::string& full) {
  std::istringstream text(full.substr(root_size(full)));
  std::vector<std::string> steps;
  for (std::string step; std::getline(text, step, '/');) {
    if (step == ".." && !steps.empty()) steps.pop_back();
    if (!step.empty() && step != "." && step != "..") steps.push_back(step);
  }
  return steps;
}

}  // namespace

std::string normal_path(const std::string& path) {
  const std::string full = absolute_path(path);
  std::string normal = root_of(full);
  for (const std::string& step : steps_from_root(full)) normal = with_final_slash(normal).append(step);
  return path.ends_with('/') ? with_final_slash(normal) : normal;
}

std::string real_place(std::string path) {
  while (path.size() > root_size(path) && path.ends_with('/')) path.pop_back();
  const std::string name = base_name(path);
  if (name == "." || name == ".." || path.size() == root_size(path)) return resolved_path(path);
  return with_final_slash(resolved_path(folder_of(path) + '.')) + name;
}

std::string path_between(const std::string& folder, const std::string& place) {
  if (name_key(root_of(folder)) != name_key(root_of(place))) return place;
  const std::vector<std::string> from = steps_from_root(folder), to = steps_from_root(place);
  auto [up, down] = std::ranges::mismatch(from, to);
  std::string path;
  for (; up != from.end(); ++up) path += "../";
  for (; down != to.end(); ++down) path += *down + '/';
  return path.empty() ? "." : path.substr(0, path.size() - 1);
}

std::string way_to(const std::string& folder, const std::string& path) {
  const std::string place = real_place(path), way = path_between(folder, folder_of(place));
  return (way == "." ? "" : with_final_slash(way)) + base_name(place);
}

}  // namespace homcert
