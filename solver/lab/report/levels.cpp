#include "solver/lab/report/levels.hpp"

#include <algorithm>
#include <vector>

#include "common/recipe/pixels.hpp"

namespace homcert::report {
namespace {

template <class T>
Levels extremes(std::span<const T> samples) {
  T least = std::numeric_limits<T>::max();
  T most = std::numeric_limits<T>::lowest();
  for (const T value : samples) {
    if (!is_finite(value)) continue;
    least = std::min(least, value);
    most = std::max(most, value);
  }
  if (least > most) return {};
  const auto is_between = [&](T value) { return least < value && value < most; };
  return {.least = static_cast<double>(least),
          .most = static_cast<double>(most),
          .two_valued = std::none_of(samples.begin(), samples.end(), is_between),
          .whole = std::is_integral_v<T>};
}

template <class T>
std::vector<double> some_of(std::span<const T> samples) {
  constexpr size_t wanted = 1 << 16;
  std::vector<double> chosen;
  // Odd, so that it does not keep to a few columns of an image whose width is a power of two.
  const size_t stride = samples.size() / wanted | 1;
  for (size_t i = 0; i < samples.size(); i += stride) {
    if (is_finite(samples[i])) chosen.push_back(static_cast<double>(samples[i]));
  }
  return chosen;
}

double quantile(std::vector<double>& values, double share) {
  const auto rank = static_cast<ptrdiff_t>(share * static_cast<double>(values.size()));
  std::nth_element(values.begin(), values.begin() + rank, values.end());
  return values[rank];
}

}  // namespace

void read_row(const Stack& stack, size_t row, std::span<double> values) {
  std::visit(
      [&](auto samples) {
        const auto* first = &samples[row * values.size()];
        for (size_t x = 0; x < values.size(); ++x) values[x] = static_cast<double>(first[x]);
      },
      stack.samples);
}

Levels measure_levels(const Stack& stack) {
  Levels levels = std::visit([](auto samples) { return extremes(samples); }, stack.samples);
  std::vector<double> some = std::visit([](auto all) { return some_of(all); }, stack.samples);
  if (!some.empty()) {
    levels.dark = quantile(some, 0.01);
    levels.bright = quantile(some, 0.999);
  }
  if (levels.two_valued || levels.bright <= levels.dark) {
    levels.dark = levels.least;
    levels.bright = levels.most;
  }
  return levels;
}

}  // namespace homcert::report
