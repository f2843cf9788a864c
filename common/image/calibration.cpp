#include "common/image/calibration.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>
#include <string>
#include "common/io/words.hpp"
#include "common/platform/parse_number.hpp"

namespace homcert::image {
namespace {

struct Unit {
  std::string_view spellings;  // in lower case, each between bars
  double micrometres;
};

// The micro sign comes as Latin-1, as UTF-8, as a Greek mu, and as ImageJ's escape for either.
constexpr std::array<Unit, 8> units{{
    {"|um|micron|micrometer|micrometre|\xB5m|\xC2\xB5m|\xCE\xBCm|\\u00b5m|\\u03bcm|", 1},
    {"|nm|nanometer|nanometre|", 1e-3},
    {"|pm|picometer|picometre|", 1e-6},
    {"|angstrom|\xC5|\xC3\x85|\xE2\x84\xAB|\\u00c5|\\u212b|", 1e-4},
    {"|mm|millimeter|millimetre|", 1e3},
    {"|cm|centimeter|centimetre|", micrometres_per_centimetre},
    {"|m|meter|metre|", micrometres_per_metre},
    {"|in|inch|inche|", micrometres_per_inch},
}};

// Programs that know nothing of the specimen write a whole number of dots an inch, and may round it on the way to
// another unit. The rounder the number, the less likely that an instrument is near it by chance.
bool is_screen_resolution(double micrometres, double least_slack) {
  const double dots = micrometres_per_inch / micrometres;
  if (dots < 0.5 || dots > 601) return false;
  const int64_t whole = std::min<int64_t>(std::llround(dots), 600);
  if (whole % 127 == 0) return false;  // 200, 100 and 50 µm are round in their own right
  const double slack = 1e-3 * static_cast<double>(std::gcd(whole, 14400));
  return std::abs(dots - static_cast<double>(whole)) < std::max(slack, least_slack);
}

// From a picometre, which is past any electron microscope, to half a centimetre.
bool is_in_range(double micrometres) { return micrometres >= 1e-6 && micrometres <= 5000; }

bool is_implausible(double x, double y, double least_slack = 0) {
  return !is_in_range(x) || !is_in_range(y) ||
         (is_screen_resolution(x, least_slack) && is_screen_resolution(y, least_slack));
}

bool is_size(double size) { return std::isfinite(size) && size > 0; }

}  // namespace

double micrometres_per(std::string_view unit) {
  std::string word(trimmed(unit, white_space));
  for (char& letter : word) {
    if (letter >= 'A' && letter <= 'Z') letter = static_cast<char>(letter - 'A' + 'a');
  }
  if (word.size() > 4 && word.back() == 's') word.pop_back();
  for (const Unit& known : units) {
    if (known.spellings.find('|' + word + '|') != std::string_view::npos) return known.micrometres;
  }
  return 0;
}

std::optional<Calibration> make_calibration(double x, double y, double z) {
  if (!is_size(x) || !is_size(y)) return {};
  Calibration calibration{x, y, {}, is_implausible(x, y)};
  if (is_size(z)) calibration.z = z;
  return calibration;
}

std::optional<Calibration> calibration_from_density(double x, double y, double unit) {
  if (!is_size(x) || !is_size(y)) return {};
  std::optional<Calibration> calibration = make_calibration(unit / x, unit / y);
  // A PNG holds whole pixels a metre. A density that fills its 32 bits stands for a size of 0.
  const double rounding = unit == micrometres_per_metre ? micrometres_per_inch / unit : 0;
  if (calibration && (std::max(x, y) >= INT32_MAX || is_implausible(unit / x, unit / y, rounding))) {
    calibration->screen_resolution = true;
  }
  return calibration;
}

bool was_judged_otherwise(const Calibration& calibration) {
  const auto was_listed = [](double micrometres) {
    constexpr std::array<double, 13> listed{1, 72, 75, 90, 96, 100, 120, 144, 150, 192, 200, 300, 600};
    return std::ranges::any_of(
        listed, [&](double dots) { return std::abs(micrometres * dots / micrometres_per_inch - 1) < 1e-3; });
  };
  return calibration.screen_resolution != (was_listed(calibration.x) && was_listed(calibration.y));
}

std::optional<uint64_t> parse_natural(std::string_view text) {
  return parse_number<uint64_t>(trimmed(text, white_space));
}

std::optional<double> parse_real(std::string_view text) { return parse_number<double>(trimmed(text, white_space)); }

}  // namespace homcert::image
