// To first order, the variance of log(mean) is that of the mean of the values divided by their own mean. So the
// interval for log(ratio) has the width of a t interval on values scaled in that way. Unlike a t test on each value's
// logarithm, this allows counts of 0; unlike Fieller's interval, it stays bounded with three animals in a group.
#include "solver/lab/batch/ratio.hpp"

#include <cmath>
#include <numbers>
#include <numeric>

namespace homcert::batch {
namespace {

// With t = sqrt(freedom) tan(angle), Student's density is proportional to cos(angle)^(freedom - 1). Its integral is
// concave, so Newton's method rises from 0 to the quantile without overshooting.
double student_quantile_975(double freedom) {
  constexpr int panels = 512, newton_steps = 16;
  const auto density = [&](double angle) { return std::pow(std::cos(angle), freedom - 1); };
  const double half_mass =
      std::sqrt(std::numbers::pi) / 2 * std::exp(std::lgamma(freedom / 2) - std::lgamma((freedom + 1) / 2));
  double angle = 0;
  for (int step = 0; step < newton_steps; ++step) {
    double simpson = density(0) + density(angle);
    for (int i = 1; i < panels; ++i) simpson += (i % 2 == 1 ? 4 : 2) * density(angle * i / panels);
    angle += (0.95 * half_mass - simpson * angle / (3 * panels)) / density(angle);
  }
  return std::sqrt(freedom) * std::tan(angle);
}

double variance_of_mean(const std::vector<double>& values) {
  const double mean = mean_of(values), size = static_cast<double>(values.size());
  double squares = 0;
  for (const double value : values) squares += (value - mean) * (value - mean);
  return squares / (size - 1) / size;
}

std::vector<double> relative_to_mean(std::vector<double> values) {
  const double mean = mean_of(values);
  for (double& value : values) value /= mean;
  return values;
}

}  // namespace

double mean_of(const std::vector<double>& values) {
  return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

std::optional<std::pair<double, double>> ratio_interval(const std::vector<double>& values,
                                                        const std::vector<double>& reference, bool paired) {
  if (values.size() < 2 || reference.size() < 2 || mean_of(values) == 0 || mean_of(reference) == 0) return std::nullopt;
  std::vector<double> above = relative_to_mean(values);
  const std::vector<double> below = relative_to_mean(reference);
  for (size_t i = 0; paired && i < above.size(); ++i) above[i] -= below[i];
  const double first = variance_of_mean(above), second = paired ? 0 : variance_of_mean(below);
  const double variance = first + second;
  constexpr double rounding_error = 1e-24;
  if (variance < rounding_error) return std::nullopt;
  const double freedom =
      variance * variance /
      (first * first / static_cast<double>(above.size() - 1) + second * second / static_cast<double>(below.size() - 1));
  const double factor = std::exp(student_quantile_975(freedom) * std::sqrt(variance));
  const double ratio = mean_of(values) / mean_of(reference);
  return std::pair(ratio / factor, ratio * factor);
}

}  // namespace homcert::batch
