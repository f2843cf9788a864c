// Neither cmd nor PowerShell expands the wildcards in a command.
#include <algorithm>

#include "common/platform/path_spelling.hpp"
#include "common/platform/process.hpp"
#include "common/platform/windows/calls.hpp"
#include "common/platform/windows/listing.hpp"

namespace homcert {
namespace {

// No name can hold * or ?, but many hold [, which so stands for itself.
std::string as_pattern(const std::string& part) {
  std::string pattern;
  for (const char letter : name_key(part)) pattern += letter == '[' ? "[[]" : std::string(1, letter);
  return pattern;
}

// `rest` follows `known`. As in a shell, names that start with a dot are passed over.
void add_matches(const std::string& known, const std::string& rest, std::vector<std::string>& found) {
  const size_t wildcard = rest.find_first_of("*?");
  if (wildcard == std::string::npos) {
    if (GetFileAttributesW(windows::system_path(known + rest).c_str()) != INVALID_FILE_ATTRIBUTES) {
      found.push_back(known + rest);
    }
    return;
  }
  const size_t start = rest.rfind('/', wildcard) + 1, end = std::min(rest.find('/', wildcard), rest.size());
  const std::string place = known + rest.substr(0, start), pattern = as_pattern(rest.substr(start, end - start));
  std::vector<std::string> names = windows::names_in(place + '.').value_or(std::vector<std::string>());
  std::ranges::sort(names);
  for (const std::string& name : names) {
    if (name.starts_with('.') != pattern.starts_with('.') || !matches_pattern(pattern, name_key(name))) continue;
    add_matches(place + name, rest.substr(end), found);
  }
}

}  // namespace

std::vector<std::string> typed_paths(const std::vector<std::string>& words) {
  std::vector<std::string> paths;
  for (const std::string& word : words) {
    const std::string path = with_slashes(word);
    const size_t before = paths.size();
    if (path.find_first_of("*?") != std::string::npos) add_matches("", path, paths);
    if (paths.size() == before) paths.push_back(path);  // whoever opens it will say that it is missing
  }
  return paths;
}

}  // namespace homcert
