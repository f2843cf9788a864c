// Rows are shared among threads in bands, which are also small enough to stay in the processor's cache.
#pragma once

#include <algorithm>
#include <cstddef>
#include <functional>

#include "common/format/parallel.hpp"
#include "common/io/stop.hpp"

namespace homcert {

// Calls work(top, bottom) for ranges of rows that make up the height. A row costs about `width`, and each band
// costs `extra_rows` more than it has, so thin bands are made only to give a thread something to do.
inline void for_each_band(size_t height, size_t width, size_t extra_rows, size_t threads,
                          const std::function<void(size_t, size_t)>& work) {
  constexpr size_t least_pixels = 1 << 16;
  const size_t least_rows = least_pixels / width + 1;
  size_t count = height / std::max(least_rows, 5 * extra_rows);
  count = std::max<size_t>(count / threads, 1) * threads;
  count = std::clamp<size_t>(height / std::max(least_rows, extra_rows), 1, count);
  run_tasks(count, threads, [&](size_t band) {
    stop_if_asked();  // on the caller's thread, and that ends the tasks of the others too
    work(height * band / count, height * (band + 1) / count);
  });
}

}  // namespace homcert
