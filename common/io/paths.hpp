// The parts of a path, as text. Nothing here asks the file system.
#pragma once

#include <string>
#include <string_view>

#include "common/platform/path_spelling.hpp"

namespace homcert {

// With its final slash, or empty if the path has none.
inline std::string folder_of(std::string_view path) { return std::string(path.substr(0, path.rfind('/') + 1)); }

// The last part, also of a folder's path that ends in a slash.
inline std::string base_name(std::string_view path) {
  while (path.ends_with('/')) path.remove_suffix(1);
  return std::string(path.substr(path.rfind('/') + 1));
}

inline bool is_absolute(std::string_view path) { return root_size(path) > 0; }

inline std::string with_final_slash(const std::string& folder) { return folder.ends_with('/') ? folder : folder + '/'; }

// So that no file's name can pass for a flag.
inline std::string as_operand(const std::string& path) { return path.starts_with('-') ? "./" + path : path; }

}  // namespace homcert
