// Zip files, in which results arrive in the page and leave it. These throw InputError or LimitError.
#pragma once

#include <string>

namespace homcert::web {

// Into a new folder. False, with nothing done, for a set of ROIs, which is an original as it stands.
bool unpack_zip(const std::string& archive, const std::string& folder);

// The entries are named from the folder's own name on.
void pack_zip(const std::string& folder, const std::string& archive);

}  // namespace homcert::web
