// What must hold for any bytes that are given to the checker.
#pragma once

#include <algorithm>
#include <cstdlib>
#include <string>
#include <string_view>

#include "checker/verify.hpp"
#include "common/format/claim_text.hpp"

namespace homcert::fuzzing {

// Anything else that verify() throws is a fault, and ends the program.
inline checker::Verdict verdict_on(std::string_view file) {
  checker::Options options;
  options.max_work = 1 << 22;
  options.objects = file.size() % 2 == 0;
  try {
    return checker::verify(file, options);
  } catch (const Rejection& rejection) {
    return rejection;
  } catch (const InputError& error) {
    return checker::Unchecked{error.what()};
  } catch (const LimitError& error) {
    return checker::Unchecked{error.what()};
  }
}

inline void check_certificate(std::string_view file) {
  const checker::Verdict verdict = verdict_on(file);
  const std::string json = checker::verdict_json("input", verdict);
  const std::string text = checker::verdict_text("input", verdict);
  if (std::ranges::count(json, '\n') != 1 || text.find('\033') != std::string::npos) std::abort();

  // No reduction changes the Euler number, so this catches many false results.
  const auto* verified = std::get_if<checker::Verified>(&verdict);
  if (verified && euler_number(verified->found.betti) != euler_number(verified->cells)) {
    std::abort();
  }
}

}  // namespace homcert::fuzzing
