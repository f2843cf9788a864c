// Pixel sizes, and the numbers and units that metadata spells them in.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

#include "common/image/image.hpp"

namespace homcert::image {

constexpr double micrometres_per_inch = 25400;
constexpr double micrometres_per_centimetre = 1e4;
constexpr double micrometres_per_metre = 1e6;

// How many micrometres a unit is, or 0 if it is no known length.
double micrometres_per(std::string_view unit);

// From sizes in micrometres. One that is not positive and finite is unknown. This is where the rule of
// plausibility sets `screen_resolution` (images.md, "Calibration"), so every reader goes through it.
std::optional<Calibration> make_calibration(double x, double y, double z = 0);

// From pixels a unit, and that unit in micrometres.
std::optional<Calibration> calibration_from_density(double x, double y, double unit);

// True if format version 1, which had a list in place of the rule, said the opposite of this size.
bool was_judged_otherwise(const Calibration& calibration);

// The whole text, apart from space around it, or nothing.
std::optional<uint64_t> parse_natural(std::string_view text);
std::optional<double> parse_real(std::string_view text);

}  // namespace homcert::image
