// Facts about this machine, and about how the program was started on it.
#pragma once

#include <cstdint>
#include <span>
#include <string>
#include <vector>

namespace homcert {

// The file of this program, with links resolved. Empty if the system does not say.
std::string program_path();

// Those of PATH.
std::vector<std::string> program_folders();

// The program of that name in that folder. Empty if there is none.
std::string program_in(const std::string& folder, const std::string& name);

enum class Shell { posix, powershell };
Shell usual_shell();

// Whether its window was opened for it, as by a double click, and so closes when it ends.
bool has_own_window();

// From now on, a full quota is an error like a full disk, and does not end the program.
void outlive_quotas();

uint64_t bytes_of_memory();

// Whether each worker can be held to an amount of memory.
bool can_cap_workers();

// Fit for a secret. False if the system has none.
bool fill_with_random_bytes(std::span<uint8_t> bytes);

}  // namespace homcert
