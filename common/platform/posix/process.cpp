#include "common/platform/process.hpp"

#include <csignal>

namespace homcert {

std::vector<std::string> start_program(int argc, char** argv) { return {argv + 1, argv + argc}; }

std::vector<std::string> typed_paths(const std::vector<std::string>& words) { return words; }

void outlive_readers() { std::signal(SIGPIPE, SIG_IGN); }

FILE* open_to_read(const std::string& path) { return std::fopen(path.c_str(), "rbe"); }

}  // namespace homcert
