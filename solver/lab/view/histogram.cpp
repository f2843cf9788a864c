#include "solver/lab/view/histogram.hpp"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "solver/lab/report/levels.hpp"

namespace homcert::view {
namespace {

// The finite values of rows that are spread evenly: about a million, or all.
std::vector<double> sample_rows(const Raster& raster) {
  constexpr size_t wanted = 1 << 20;
  const size_t width = raster.width(), size = raster.pixels();
  const size_t rows = size / width, stride = size / wanted | 1;
  std::vector<double> values((rows + stride - 1) / stride * width);
  RowCursor cursor(raster, RowCursor::Wanted::few_rows);
  for (size_t row = 0; row < rows; row += stride) {
    report::read_row(cursor, row, std::span(values).subspan(row / stride * width, width));
  }
  std::erase_if(values, [](double value) { return !std::isfinite(value); });
  return values;
}

// The value that all but one in 10,000 come after, in this order.
template <class Order>
double near_first(std::vector<double>& values, Order order) {
  const auto end = values.begin() + std::ssize(values) / 10'000 + 1;
  std::partial_sort(values.begin(), end, values.end(), order);
  return end[-1];
}

}  // namespace

Json histogram_json(const Raster& raster) {
  constexpr double most_bins = 128, least_steps = 200;
  const bool whole = std::visit([]<class T>(std::span<const T>) { return std::is_integral_v<T>; }, raster.type);
  std::vector<double> values = sample_rows(raster);
  if (values.empty()) values = {0};
  double least = near_first(values, std::less<>());
  const double high = near_first(values, std::greater<>()), highest = values[0];
  double most = high > least ? std::min(highest, high + (high - least) / 4) : highest;
  if (!std::isnormal(most - least)) most = least + std::max(1.0, std::abs(least) / 1024);

  const double step = whole ? 1 : std::pow(10.0, std::floor(std::log10((most - least) / least_steps)));
  least = std::floor(least / step) * step;
  // Bins of a whole number of steps, or else integers would make a comb.
  const double steps = std::floor((most - least) / step) + 1, steps_each = std::ceil(steps / most_bins);
  std::vector<uint64_t> bins(static_cast<size_t>(std::clamp(std::ceil(steps / steps_each), 1.0, most_bins)));
  const double bin_width = steps_each * step, last = static_cast<double>(bins.size() - 1);
  for (const double value : values) ++bins[static_cast<size_t>(std::clamp((value - least) / bin_width, 0.0, last))];
  return {{"least", least}, {"most", least + (last + 1) * bin_width}, {"step", step}, {"bins", bins}};
}

}  // namespace homcert::view
