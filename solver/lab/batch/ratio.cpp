// To first order, the variance of log(mean) is that of the mean of the values divided by their own mean. So the
// interval for log(ratio) has the width of a t interval on values scaled in that way. Unlike a t test on each value's
// logarithm, this allows counts of 0; unlike Fieller's interval, it stays bounded with three animals in a group.
#include "solver/lab/batch/ratio.hpp"

#include <boost/math/distributions/students_t.hpp>
#include <cmath>
#include <numeric>

namespace homcert::batch {
namespace {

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
  const double factor = std::exp(quantile(boost::math::students_t(freedom), 0.975) * std::sqrt(variance));
  const double ratio = mean_of(values) / mean_of(reference);
  return std::pair(ratio / factor, ratio * factor);
}

}  // namespace homcert::batch
