// Zip files, in which results arrive in the page and leave it. These throw InputError or LimitError.
#pragma once

#include <cstdint>
#include <string>
#include <vector>

namespace homcert::web {

// Of its files, in lower case.
std::vector<std::string> names_in_zip(const std::string& archive);

// Into a new folder. `room` is the number of bytes that may still be unpacked.
void unpack_zip(const std::string& archive, const std::string& folder, uint64_t& room);

// The entries are named from the folder's own name on.
void pack_zip(const std::string& folder, const std::string& archive);

}  // namespace homcert::web
