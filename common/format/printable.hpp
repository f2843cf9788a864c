#pragma once

#include <string>
#include <string_view>

namespace homcert {

// Text as it may go to a terminal: one line of valid UTF-8. Controls, line separators, marks that
// reorder text and invalid bytes are written as \xNN.
std::string printable(std::string_view text);

}  // namespace homcert
