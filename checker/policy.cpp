#include "checker/policy.hpp"

#include <charconv>

#ifdef HOMCERT_SOURCE_REPLAY
#include "checker/source/replay.hpp"
#endif

namespace homcert::checker {

Expectation Expectation::parse(const std::string& text) {
  const InputError unreadable("--expect " + text + ": write it as b1=3, count=10..20 or b0=1..");
  const auto number = [&](const std::string& digits) {
    uint64_t value = 0;
    const char* end = digits.data() + digits.size();
    const auto [stop, error] = std::from_chars(digits.data(), end, value);
    if (error != std::errc() || stop != end) throw InputError(unreadable);
    return value;
  };

  const size_t equals = text.find('=');
  const std::string name = text.substr(0, equals);
  if (equals == std::string::npos || (name != "count" && !name.starts_with('b'))) {
    throw InputError(unreadable);
  }
  Expectation result{text, {}};
  if (name != "count") result.degree = number(name.substr(1));

  const std::string range = text.substr(equals + 1);
  const size_t dots = range.find("..");
  if (dots == std::string::npos || range == "..") {
    result.min = result.max = number(range);
  } else {
    if (dots > 0) result.min = number(range.substr(0, dots));
    if (dots + 2 < range.size()) result.max = number(range.substr(dots + 2));
  }
  if (result.min > result.max) throw InputError(unreadable);
  return result;
}

void check_origin(const Options& options, [[maybe_unused]] Verified& verified) {
#ifdef HOMCERT_SOURCE_REPLAY
  if (options.recipe) {
    require_recipe(verified.head, *options.recipe);
    verified.checks.emplace_back("recipe");
  }
  if (!options.sources.empty()) {
    // A protocol gives each marker its own settings, so it also fixes which file is which.
    verified.files = replay(verified.head, options.sources, options.recipe.has_value(),
                            static_cast<unsigned>(options.threads));
    verified.checks.emplace_back("source");
  }
#else
  if (options.recipe || !options.sources.empty()) {
    throw InputError("this checker was built without --source and --recipe");
  }
#endif
}

void check_expectations(const Options& options, Verified& verified) {
  const Claim& found = verified.found;
  for (const Expectation& expected : options.expectations) {
    std::optional<uint64_t> value = found.count;
    if (expected.degree) {
      value = *expected.degree < found.betti.size() ? found.betti[*expected.degree] : 0;
    }
    if (!value)
      throw Rejection("expect", "expected " + expected.text + ", but only images have a count");
    if (*value < expected.min || *value > expected.max) {
      throw Rejection("expect", "expected " + expected.text + ", found " + std::to_string(*value),
                      expected.degree);
    }
  }
  if (!options.expectations.empty()) verified.checks.emplace_back("expect");
}

}  // namespace homcert::checker
