// Refusals of a sound file, which replay must tell from those of a damaged one.
#pragma once

#include <string>
#include <utility>

#include "common/format/errors.hpp"

namespace homcert {

// The Selection is missing, or does not fit the file.
struct SelectionError : InputError {
  using InputError::InputError;
};

// Format version 1 misread this source, and it is now refused.
struct NowRefused : InputError {
  NowRefused(const std::string& message, std::string what) : InputError(message), correction(std::move(what)) {}

  std::string correction;  // as in a Revision
};

}  // namespace homcert
