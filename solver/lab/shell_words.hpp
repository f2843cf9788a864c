// Commands for people to paste.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "common/platform/machine.hpp"

namespace homcert::solver {

// The arguments that check a certificate against its source files. `region` is empty if there is none.
std::vector<std::string> check_arguments(const std::string& certificate, const std::vector<std::string>& sources,
                                         const std::string& region = "");

// As they can be pasted into that shell, whatever they hold.
std::string shell_word(const std::string& word, Shell shell = usual_shell());
std::string shell_command(const std::string& program, const std::vector<std::string>& arguments,
                          Shell shell = usual_shell());

// The words of such a command for a POSIX shell, the program first. Other text gives other words, and no error.
std::vector<std::string> shell_words(std::string_view command);

}  // namespace homcert::solver
