// The public interface, homcert/checker.hpp.
#include "checker/include/homcert/checker.hpp"
#include "checker/verify.hpp"

homcert::CheckResult homcert::v1::check(std::string_view certificate, const CheckOptions& options) {
  const checker::Verdict verdict = checker::judge([&] {
    checker::Options all{
        .sources = options.sources, .recipe = options.recipe, .region = options.region, .ring = options.ring};
    all.require_explicit = options.require_explicit;
    all.max_work = options.max_work;
    for (const std::string& rule : options.expect) {
      all.expectations.push_back(checker::Expectation::parse(rule));
    }
    return checker::verify(certificate, all);
  });
  const auto* verified = std::get_if<checker::Verified>(&verdict);
  const Claim found = verified != nullptr ? verified->found : Claim{};
  return {static_cast<CheckResult::Status>(verdict.index()), found.betti, found.count,
          checker::verdict_json("", verdict)};
}
