#pragma once

#include <string>

namespace homcert {

// The whole file, or standard input for "-". Throws InputError, naming the file and the cause.
std::string read_file(const std::string& path);

}  // namespace homcert
