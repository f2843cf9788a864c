#include "solver/cli/limit_options.hpp"

#include <map>

#include "common/format/errors.hpp"
#include "common/io/words.hpp"
#include "common/platform/machine.hpp"
#include "common/platform/parse_number.hpp"
#include "solver/lab/batch/names.hpp"

namespace homcert::cli {
namespace {

// The checker's own bound, applied here so that a slip costs no solving.
constexpr double greatest_cap = 1e9;

double cap_in(std::string_view number, double unit, const std::string& refusal) {
  const double cap = parse_number<double>(number).value_or(0) * unit;
  if (cap > 0 && cap <= greatest_cap) return cap;
  throw InputError(refusal);
}

double mebibytes_in(const std::string& text) {
  const std::map<std::string, double> units{{"", 1}, {"k", 1 / 1024.0}, {"m", 1}, {"g", 1024}};
  const size_t end = text.find_last_of("0123456789.") + 1;
  const auto unit = units.find(lower_case(text.substr(end)));
  return cap_in(text.substr(0, end), unit == units.end() ? 0 : unit->second,
                "--max-memory " + text + ": write a size above 0 in MiB, or as 500M or 2G");
}

}  // namespace

std::vector<Option> LimitOptions::options() {
  return under(
      Topic::limits,
      {{"--max-work", "N", "The units of work that each check may take, in place of the default limit", &work_},
       {"--max-memory", "SIZE", "Give up a check that needs more than this: MiB, or 500M, 2G", &memory_},
       {"--timeout", "SECONDS", "Give up a check after this long", &timeout_}});
}

Option LimitOptions::reading_option() {
  return {"--max-work", "N", "The units of work that reading may take, in place of the default limit", &work_};
}

solver::CheckerLimits LimitOptions::limits() const {
  solver::CheckerLimits limits;
  limits.work = work_;
  if (memory_) limits.mebibytes = mebibytes_in(*memory_);
  if (memory_ && !can_cap_workers()) throw InputError("--max-memory cannot be imposed on this system");
  if (timeout_) limits.seconds = cap_in(*timeout_, 1, "--timeout " + *timeout_ + ": write a number of seconds above 0");
  return limits;
}

}  // namespace homcert::cli
