// The best cell of a grid owes much of its lead to luck, and the next image is a little brighter or
// dimmer. So each score is first averaged with its neighbours'. Then every cell gets a weight that
// falls off as its score does, on the scale of the scores' own noise. The least size with the most
// weight wins, and the thresholds go to the centre of that weight.
#include "solver/lab/tune/landscape.hpp"

#include <algorithm>
#include <cmath>
#include <span>

namespace homcert::tune {
namespace {

// In heights on the ladder. Halfway up, the first is a change in brightness of about a fifth.
constexpr double neighbourhood = 0.06;
constexpr double hill_width = 0.25;

Score without_fold(const FoldScores& scores, std::optional<size_t> left_out) {
  Score sum;
  for (size_t fold = 0; fold < scores.size(); ++fold) {
    if (fold != left_out) sum += scores[fold];
  }
  return sum;
}

double bell(double distance, double width) { return std::exp(-distance * distance / (2 * width * width)); }

// Along one axis of `count` entries that lie `stride` apart. The ends repeat.
void smooth_axis(std::vector<double>& values, size_t stride, size_t count, double width) {
  const std::vector<double> before = values;
  const auto radius = static_cast<ptrdiff_t>(std::ceil(2.5 * width));
  std::vector<double> weights;
  double total = 0;
  for (ptrdiff_t step = -radius; step <= radius; ++step) {
    total += weights.emplace_back(bell(static_cast<double>(step), width));
  }
  for (size_t i = 0; i < values.size(); ++i) {
    const size_t at = i / stride % count;
    double sum = 0;
    for (ptrdiff_t step = -radius; step <= radius; ++step) {
      const size_t other =
          std::clamp<ptrdiff_t>(static_cast<ptrdiff_t>(at) + step, 0, static_cast<ptrdiff_t>(count) - 1);
      sum += weights[step + radius] * before[i - at * stride + other * stride];
    }
    values[i] = sum / total;
  }
}

// By least size, then by cell.
std::vector<double> smoothed_f1(const Landscape& landscape, std::optional<size_t> left_out) {
  const size_t cells = landscape.cells.size(), sizes = landscape.cells[0].size();
  std::vector<double> f1(cells * sizes);
  for (size_t i = 0; i < f1.size(); ++i) f1[i] = without_fold(landscape.cells[i % cells][i / cells], left_out).f1();
  size_t stride = 1;
  for (const size_t rungs : landscape.rungs) {
    smooth_axis(f1, stride, rungs, neighbourhood * static_cast<double>(rungs));
    stride *= rungs;
  }
  smooth_axis(f1, cells, sizes, 0.6);
  return f1;
}

// Only of the hill around the top, since the centre of two hills may lie in the valley.
std::vector<double> centre_of_hill(const Landscape& landscape, std::span<const double> weights) {
  const size_t top = std::ranges::max_element(weights) - weights.begin(), markers = landscape.rungs.size();
  const auto height = [&](size_t cell, size_t marker) {
    return landscape.height(marker, landscape.rung(cell, marker));
  };
  std::vector<double> centre(markers);
  double total = 0;
  for (size_t cell = 0; cell < weights.size(); ++cell) {
    double weight = weights[cell];
    for (size_t i = 0; i < markers; ++i) weight *= bell(height(cell, i) - height(top, i), hill_width);
    for (size_t i = 0; i < markers; ++i) centre[i] += weight * height(cell, i);
    total += weight;
  }
  for (double& sum : centre) sum /= total;
  return centre;
}

}  // namespace

size_t Landscape::rung(size_t cell, size_t marker) const {
  for (size_t i = 0; i < marker; ++i) cell /= rungs[i];
  return cell % rungs[marker];
}

double Landscape::height(size_t marker, size_t rung) const {
  return (static_cast<double>(rung) + 0.5) / static_cast<double>(rungs[marker]);
}

Optimum broad_optimum(const Landscape& landscape, std::optional<size_t> left_out) {
  std::vector<double> weights = smoothed_f1(landscape, left_out);
  const double noise = 0.2 / std::sqrt(without_fold(landscape.cells[0][0], left_out).marks() + 1.0);
  const double best = std::ranges::max(weights);
  for (double& weight : weights) weight = std::exp((weight - best) / noise);

  const size_t cells = landscape.cells.size();
  const auto of_size = [&](size_t size) { return std::span<const double>(weights).subspan(size * cells, cells); };
  std::vector<double> totals(landscape.cells[0].size());
  for (size_t i = 0; i < weights.size(); ++i) totals[i / cells] += weights[i];
  const size_t size = std::ranges::max_element(totals) - totals.begin();
  return {best + noise * std::log(totals[size] / static_cast<double>(cells)), noise, size,
          centre_of_hill(landscape, of_size(size))};
}

}  // namespace homcert::tune
