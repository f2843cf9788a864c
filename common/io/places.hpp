// Where files lie, as seen from each other.
#pragma once

#include <string>

namespace homcert {

// Absolute, and without "." or "..", as if there were no links. A final slash stays.
std::string normal_path(const std::string& path);

// Absolute. Links among its folders are resolved, since ".." follows them. A file that is a link keeps its name.
std::string real_place(std::string path);

// From a folder to a place, which are both absolute and normal. To another drive, that is the place itself.
std::string path_between(const std::string& folder, const std::string& place);

// The way from such a folder to a real_place(). It ends in the file's name, even where "." or ".." would do.
std::string way_to(const std::string& folder, const std::string& path);

}  // namespace homcert
