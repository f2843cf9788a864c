// Whether a certificate's complex is the one that the user's own data give.
#pragma once

#include "common/format/certificate.hpp"

namespace homcert::checker {

// Throws a "source" Rejection that says what differs.
[[noreturn]] void differ(const std::string& what);

void compare_subjects(const Subject& recorded, const Subject& found);

}  // namespace homcert::checker
