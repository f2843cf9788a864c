// The ratio of two means, with a 95% confidence interval.
#pragma once

#include <optional>
#include <utility>
#include <vector>

namespace homcert::batch {

double mean_of(const std::vector<double>& values);

// By the delta method on the ratio's logarithm, with Welch's t. If `paired`, the lists hold the same units in the
// same order. Values are not negative. There is none if a mean is 0, a list has one value, or nothing varies.
std::optional<std::pair<double, double>> ratio_interval(const std::vector<double>& values,
                                                        const std::vector<double>& reference, bool paired);

}  // namespace homcert::batch
