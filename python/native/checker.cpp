// homcert._checker: the rules of homcert-check, with none of the solver.
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "checker/bar_values.hpp"
#include "checker/source/in_memory.hpp"
#include "common/format/claim_text.hpp"
#include "common/format/parallel.hpp"
#include "common/format/reader.hpp"
#include "common/io/stop.hpp"
#include "python/native/request.hpp"
#include "python/native/waiting.hpp"

namespace homcert::python {
namespace {

struct Outcome {
  std::string json;
  std::vector<std::string> summary;  // this and the bars are empty unless verified
  std::vector<std::vector<std::pair<double, double>>> bars;
};

template <class T>
T option(const nb::dict& options, const char* key) {
  return options.contains(key) ? nb::cast<T>(options[key]) : T{};
}

checker::Verified verify(std::string_view certificate, const Request& request, checker::Options options,
                         const std::vector<std::string>& expect, bool barcode) {
  for (const std::string& rule : expect) options.expectations.push_back(checker::Expectation::parse(rule));
  checker::InMemory given{request.sources, request.region};
  if (request.recipe) {
    Recipe& recipe = given.recipe.emplace(request.recipe->settled());
    recipe.barcode = recipe.barcode || barcode;
    given.region = region_of(request, recipe);
  }
  if (request.complex) {
    // A simplex tree has levels, whether or not the certificate is about them.
    Budget budget = Budget::for_file(certificate.size(), options.max_work);
    const bool with_levels = barcode || Reader(certificate, budget).head().subject.filtration.has_value();
    given.complex = std::make_shared<const Subject>(request.complex(with_levels));
  }
  options.in_memory = &given;
  options.on_step = [](size_t /*step*/) { stop_if_asked(); };
  checker::Verified verified = checker::verify(certificate, options);
  // As --bars would, but without the bars as text.
  if (barcode) checker::check_kind({.bars = true}, verified);
  return verified;
}

Outcome outcome_of(const checker::Verdict& verdict) {
  Outcome outcome{checker::verdict_json("", verdict)};
  const auto* verified = std::get_if<checker::Verified>(&verdict);
  if (verified == nullptr) return outcome;
  outcome.summary = describe(verified->head, verified->found, verified->at);
  outcome.summary.insert(outcome.summary.end(), verified->remarks.begin(), verified->remarks.end());
  for (size_t k = 0; k < verified->found.bars.size(); ++k) outcome.bars.push_back(checker::bar_values(*verified, k));
  return outcome;
}

nb::tuple check(nb::handle certificate, nb::handle request, const nb::dict& given, bool brief) {
  checker::Options options;
  options.ring = option<std::optional<std::string>>(given, "ring");
  options.at = option<std::optional<std::string>>(given, "at");
  options.max_work = option<std::optional<uint64_t>>(given, "max_work");
  options.require_explicit = option<bool>(given, "require_explicit");
  options.objects = option<bool>(given, "objects");
  options.bars = option<bool>(given, "lists_bars");
  options.threads = option<size_t>(given, "threads");
  if (options.threads == 0) options.threads = default_threads();

  nb::list lent;
  auto work = [bytes = borrow_bytes(certificate, lent), pins = read_request(request, lent), options,
               expect = option<std::vector<std::string>>(given, "expect"), barcode = option<bool>(given, "bars")] {
    return outcome_of(checker::judge([&] { return verify(bytes, pins, options, expect, barcode); }));
  };
  const Outcome outcome = result_of(std::move(work), lent, brief);
  nb::list summary, bars;
  for (const std::string& line : outcome.summary) summary.append(to_text(line));
  for (const auto& degree : outcome.bars) bars.append(to_buffer(degree));
  return nb::make_tuple(outcome.json, summary, bars);
}

}  // namespace
}  // namespace homcert::python

NB_MODULE(_checker, module) { module.def("check", homcert::python::check); }
