#pragma once

#include <memory>
#include <string>

namespace homcert {

// A file read once, so that the bytes that are hashed are the bytes that are decoded.
struct FileBytes {
  std::string name;  // for messages
  std::shared_ptr<const std::string> bytes;
};

}  // namespace homcert
