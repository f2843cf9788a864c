// When two paths name the same file, and when they only look as if they did.
#pragma once

#include <string>

namespace homcert::audit {

// As it is shown, between slashes, and without the steps that say nothing of the file.
std::string comparable(const std::string& path);

// Whether one path ends in the other, as "images/control/a.tif" does in "control/a.tif".
bool is_named(const std::string& path, const std::string& name);

// Comparable, and without what a reader overlooks: case, invisible characters, and outer or repeated spaces.
std::string as_read(const std::string& path);

// Of a name as it is shown. The first release wrote bytes that are not UTF-8 as \xNN here and as U+FFFD there.
std::string without_broken_bytes(std::string name);

// With outer spaces and all that is not ASCII written as <U+200B>, so that no name can pass for another.
std::string spelled_out(const std::string& path);

}  // namespace homcert::audit
