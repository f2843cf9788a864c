// The little that the checker itself needs of each system. Within the programs all text is UTF-8.
#pragma once

#include <cstdio>
#include <string>
#include <vector>

namespace homcert {

// Makes the standard streams pass bytes as they are. Returns the words after the program's name.
std::vector<std::string> start_program(int argc, char** argv);

// The paths that these words of a command mean. It does what the system's shells leave undone.
std::vector<std::string> typed_paths(const std::vector<std::string>& words);

// Some systems end a program whose reader has gone, by a signal. After this call, that is an error like any other.
void outlive_readers();

// Null, with errno set, if it fails.
FILE* open_to_read(const std::string& path);

}  // namespace homcert
