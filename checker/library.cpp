// The public interface, homcert/checker.hpp.
#include "checker/bar_values.hpp"
#include "checker/include/homcert/checker.hpp"

#ifdef HOMCERT_SOURCE_REPLAY
#include "checker/source/in_memory.hpp"
#endif

homcert::CheckResult homcert::v1::check(std::string_view certificate, const CheckOptions& options) {
  const checker::Verdict verdict = checker::judge([&] {
    checker::Options all{.sources = options.sources,
                         .recipe = options.recipe,
                         .region = options.region,
                         .ring = options.ring};
    all.require_explicit = options.require_explicit;
    all.max_work = options.max_work;
    all.bars = options.bars;
    if (options.at) all.at = level_text(*options.at);
    for (const std::string& rule : options.expect) {
      all.expectations.push_back(checker::Expectation::parse(rule));
    }
#ifdef HOMCERT_SOURCE_REPLAY
    checker::InMemory in_memory{.nonzero_is_foreground = true};
    for (const auto& [pixels, shape] : options.arrays) {
      in_memory.sources.emplace_back(
          Array{"array " + std::to_string(in_memory.sources.size() + 1), shape, pixels});
      all.in_memory = &in_memory;
    }
#else
    if (!options.arrays.empty()) {
      throw InputError("this checker was built without the code that compares arrays");
    }
#endif
    return checker::verify(certificate, all);
  });
  const auto* verified = std::get_if<checker::Verified>(&verdict);
  CheckResult result{.status = static_cast<CheckResult::Status>(verdict.index()),
                     .json = checker::verdict_json("", verdict)};
  if (verified == nullptr) return result;
  result.betti = verified->found.betti;
  result.count = verified->found.count;
  for (size_t k = 0; k < verified->found.bars.size(); ++k) {
    result.bars.push_back(checker::bar_values(*verified, k));
  }
  return result;
}
