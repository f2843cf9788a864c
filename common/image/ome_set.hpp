// An OME-TIFF whose planes lie in several files (images.md, "OME-TIFF sets").
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "common/image/image.hpp"

namespace homcert {

// Whether the file of this name, in the same folder, may be opened.
using MemberFilter = std::function<bool(const std::string& name)>;

// The file that holds the OME-XML, then each file that it names, in its order. They are read from the folder of
// `named`. Empty if `named` is not part of a set. Throws InputError for a member that is missing or is another's.
// One that `may_open` refuses counts as missing.
std::vector<FileBytes> read_ome_set(const FileBytes& named, const MemberFilter& may_open = nullptr);

}  // namespace homcert
