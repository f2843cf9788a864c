#include "solver/lab/report/axis.hpp"

#include <algorithm>
#include <cmath>
#include <nlohmann/json.hpp>

#include "common/platform/parse_number.hpp"
#include "solver/lab/report/decimal.hpp"

namespace homcert::report {

int Axis::place(const Extended& value, int length) const {
  return static_cast<int>(nearest_whole((std::clamp(value, least, most) - least) / span() * length));
}

std::vector<Level> Axis::ticks(int most_ticks, bool whole) const {
  const Extended least_step = std::max<Extended>(span() / (most_ticks - 1), whole ? 1 : 0);
  Extended power = 1;
  while (power > least_step) power /= 10;
  while (power * 10 < least_step) power *= 10;
  Extended step = power * 10;
  for (const int digit : {5, 2, 1}) {
    if (power * digit >= least_step) step = power * digit;
  }
  const Extended first = floor(least / step);
  std::vector<Level> found;
  for (int i = 0; i <= most_ticks; ++i) {
    const Level tick = rounded_level((first + i) * step, 15);
    if (holds(Extended(tick)) && (found.empty() || tick != found.back())) found.push_back(tick);
  }
  return found;
}

Level rounded_level(const Extended& value, int digits) {
  const Extended largest = std::numeric_limits<double>::max();
  const auto number = static_cast<double>(std::clamp<Extended>(value, -largest, largest));
  return parse_number<double>(decimal(number, digits)).value_or(number) + 0.0;  // the sum makes -0 into 0
}

Json tick_json(const Axis& axis, Level value, int length) {
  return {{"text", level_text(value)}, {"at", axis.place(Extended(value), length)}};
}

Json ticks_json(const Axis& axis, int most_ticks, int length) {
  Json ticks = Json::array();
  for (const Level value : axis.ticks(most_ticks)) ticks.push_back(tick_json(axis, value, length));
  return ticks;
}

}  // namespace homcert::report
