#pragma once

#include "common/format/errors.hpp"

namespace homcert::view {

// An error whose words name no file and no group. Only these are shown while the names are hidden.
struct Refusal : InputError {
  using InputError::InputError;
};

}  // namespace homcert::view
