// A decoder's planes, as --axes names them.
#pragma once

#include <memory>
#include <string>

#include "common/image/decoder.hpp"

namespace homcert::image {

// Without `axes`, the file's own account stands, and any doubt about it is raised.
std::unique_ptr<Decoder> with_axes(std::unique_ptr<Decoder> decoder, const std::string& axes);

}  // namespace homcert::image
