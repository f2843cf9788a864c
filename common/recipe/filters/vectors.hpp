// Loops are written once, in plain C++, and the compiler makes vector code of them.
#pragma once

#include <cstddef>
#include "common/platform/widest_vectors.hpp"

namespace homcert {

// Runs step(0) ... step(count - 1). No step may touch what another writes, and `step` should capture by value.
template <class Step>
void for_each_index(size_t count, Step step) {
  with_widest_vectors([count, step] {
    const Step local = step;  // so that a store to a byte cannot seem to change the captures
#ifndef __clang__
#pragma GCC ivdep
#pragma GCC unroll 1  // unrolling what the vectors leave over takes long to compile, and gains nothing
#endif
    for (size_t i = 0, end = count; i < end; ++i) local(i);
  });
}

}  // namespace homcert
