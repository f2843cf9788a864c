#pragma once

#include <utility>

#include "common/format/mask.hpp"

namespace homcert {

inline Mask blank_mask(std::vector<size_t> shape) {
  Mask mask{std::move(shape), {}};
  mask.words.resize(mask.rows() * mask.words_per_row());
  return mask;
}

}  // namespace homcert
