// How a program takes memory. heap.cpp is part of each program, and of neither library.
#pragma once

namespace homcert {

// From here on, an allocation past this total fails. Throws InputError where the system would not see to that.
void cap_memory(double mebibytes);

}  // namespace homcert
