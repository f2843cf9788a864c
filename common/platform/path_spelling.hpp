// How each system spells a path. Within the programs, a slash parts the folders on all of them.
#pragma once

#include <string>
#include <string_view>

namespace homcert {

// A path as a user of this system may write it, in the programs' own spelling.
std::string with_slashes(std::string path);

// The length of what ties a path to one place, such as "/", "C:/" or "//server/share/". It is 0 for a relative path.
size_t root_size(std::string_view path);

// The same for two names that this system's usual disks take for one.
std::string name_key(const std::string& name);

// With *, ? and [...], as in a shell, but * takes slashes too.
bool matches_pattern(const std::string& pattern, const std::string& name);

char32_t lower_letter(char32_t code);

}  // namespace homcert
