// How a program takes memory. Its source is part of each program, and of neither library.
#pragma once

namespace homcert {

// From here on, an allocation past this total fails. Throws InputError where the system would not see to that.
// A stack counts in full, so a thread that starts later gets a small one: enough for a timer, and not for work.
void cap_memory(double mebibytes);

}  // namespace homcert
