// A decoder's planes, as --axes names them.
#pragma once

#include <memory>
#include <string>

#include "common/image/decoder.hpp"

namespace homcert::image {

// Without `axes`, the file's own account stands, and any doubt about it is raised.
std::shared_ptr<Decoder> with_axes(std::shared_ptr<Decoder> decoder, const std::string& axes);

}  // namespace homcert::image
