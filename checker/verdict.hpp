// A verdict as it is printed (spec, section 8).
#pragma once

#include <variant>

#include "checker/verify.hpp"

namespace homcert::checker {

struct Unchecked {
  std::string message;
};

// The index of the alternative is the exit code.
using Verdict = std::variant<Verified, Rejection, Unchecked>;

// Runs `attempt`, and turns whatever it throws into a verdict.
Verdict judge(const std::function<Verified()>& attempt);

// `name` is the certificate's, as the user gave it; empty when there is none.
std::string verdict_json(const std::string& name, const Verdict& verdict);
std::string verdict_text(const std::string& name, const Verdict& verdict);

}  // namespace homcert::checker
