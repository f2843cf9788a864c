// How well a count agrees with the marks.
#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <utility>

namespace homcert::tune {

struct Score {
  uint32_t found = 0;   // marks with an object
  uint32_t missed = 0;  // marks without one
  uint32_t extra = 0;   // objects without a mark

  uint32_t marks() const { return found + missed; }
  uint32_t objects() const { return found + extra; }
  double precision() const { return found / std::max<double>(objects(), 1); }
  double recall() const { return found / std::max<double>(marks(), 1); }
  double f1() const { return 2.0 * found / std::max<double>(marks() + objects(), 1); }

  // Wilson's 95% interval for the share J of found among all three kinds, carried over by F1 = 2J / (1 + J).
  std::pair<double, double> f1_interval() const {
    constexpr double z = 1.96;
    const double n = std::max<double>(marks() + extra, 1);
    const double centre = found + z * z / 2, spread = z * std::sqrt(found * (n - found) / n + z * z / 4);
    const auto f1_at = [&](double count) { return std::clamp(2 * count / (n + z * z + count), 0.0, 1.0); };
    return {f1_at(centre - spread), f1_at(centre + spread)};
  }

  Score& operator+=(const Score& other) {
    found += other.found;
    missed += other.missed;
    extra += other.extra;
    return *this;
  }
};

}  // namespace homcert::tune
