// The verdict as JSON.
#include <nlohmann/json.hpp>

#include "checker/verify.hpp"
#include "common/format/claim_text.hpp"

namespace homcert::checker {
namespace {

Json complex_json(const Verified& verified) {
  const Subject& subject = verified.head.subject;
  Json node = {{"kind", complex_kinds.at(static_cast<size_t>(subject.kind))},
               {"cells", verified.cells}};
  if (subject.is_image()) {
    node["shape"] = subject.mask.shape;
    node["connectivity"] = connectivities.at(static_cast<size_t>(subject.connectivity));
  }
  return node;
}

Json step_json(const VerifiedStep& step) {
  Json node = {{"kind", step_kinds.at(static_cast<size_t>(step.kind))},
               {"identities", step.kind == StepKind::compact ? "by theorem" : "multiplied out"},
               {"cells", step.cells},
               {"checks", step.checks}};
  if (step.sweep) node["field"] = "sweep";
  if (step.exponent) node["exponent"] = *step.exponent;
  return node;
}

void add_barcode(const Verified& verified, Json& node) {
  const Head& head = verified.head;
  const Filtration& filtration = head.subject.filtration.value();
  node["barcode"] = {{"order", orders.at(static_cast<size_t>(filtration.order))},
                     {"left_out", head.left_out}};
  for (const std::vector<Bar>& bars : verified.found.bars) {
    node["barcode"]["sizes"].push_back(bars.size());
  }
  if (head.max_degree) node["barcode"]["max_degree"] = *head.max_degree;
  if (head.stop_at) node["barcode"]["stop_at"] = level_json(*head.stop_at);
  if (head.prominence && verified.found.count) node["prominence"] = level_json(*head.prominence);
  if (verified.at) node["at"] = level_json(*verified.at);
}

void add_results(const Verified& verified, Json& node) {
  const Head& head = verified.head;
  node["ring"] = ring_name(head.modulus);
  if (verified.found.count) node["count"] = *verified.found.count;
  if (head.subject.filtration) add_barcode(verified, node);
  if (verified.found.betti.empty()) return;
  node["betti"] = verified.found.betti;
  if (!head.max_degree) node["euler"] = euler_number(verified.found.betti);
  for (const auto& factors : verified.found.torsion) {
    Json& list = node["torsion"].emplace_back(Json::array());
    for (const Integer& factor : factors) list.push_back(factor.to_string());
  }
  if (!verified.found.count || head.subject.filtration) return;
  if (head.filter.min != SizeFilter{}.min) node["size_filter"]["min"] = head.filter.min;
  if (head.filter.max != SizeFilter{}.max) node["size_filter"]["max"] = head.filter.max;
}

void add_sources(const Verified& verified, Json& node) {
  const bool compared = std::ranges::count(verified.checks, "subject") > 0;
  node["source"] = compared ? "compared" : verified.files.empty() ? "not compared" : "replayed";
  if (verified.files.empty()) return;
  for (size_t i = 0; i < verified.files.size(); ++i) {
    const Source& source = verified.head.sources.at(i);
    node["sources"].push_back(
        {{"file", verified.files[i]}, {"sha256", source.sha256}, {"role", source.role}});
  }
  if (!verified.head.recipe.empty()) node["recipe"] = parse_json(verified.head.recipe);
  if (!verified.head.derived.empty()) node["derived"] = parse_json(verified.head.derived);
  if (verified.densities != "{}") node["densities"] = parse_json(verified.densities);
}

Json verified_json(const Verified& verified) {
  Json node = {{"verdict", "verified"},      {"complex", complex_json(verified)},
               {"steps", Json::array()},     {"checks", verified.checks},
               {"checker", HOMCERT_VERSION}, {"work", verified.work}};
  for (const VerifiedStep& step : verified.steps) node["steps"].push_back(step_json(step));
  add_results(verified, node);
  add_sources(verified, node);
  for (const char* key : {"betti", "torsion", "euler", "count"}) {
    if (node.contains(key)) node["basis"][key] = "proved";
  }
  if (verified.head.subject.filtration) node["basis"]["bars"] = "proved";
  for (const char* key : {"derived", "densities"}) {
    if (node.contains(key)) node["basis"][key] = "replayed";
  }
  return node;
}

Json failure_json(const char* verdict, const Failure& failure) {
  Json node = {{"verdict", verdict}, {"message", failure.what()}};
  if (failure.parts.size() > 1) node["parts"] = failure.parts;
  return node;
}

Json rejected_json(const Rejection& rejection) {
  Json node = failure_json("rejected", rejection);
  Json& failed = node["failed"] = {{"check", rejection.check}};
  if (rejection.step) failed["step"] = *rejection.step;
  if (rejection.degree) failed["degree"] = *rejection.degree;
  if (rejection.cell) failed["cell"] = *rejection.cell;
  return node;
}

}  // namespace

std::string verdict_json(const std::string& name, const Verdict& verdict) {
  Json node;
  const auto* verified = std::get_if<Verified>(&verdict);
  if (verified != nullptr) node = verified_json(*verified);
  if (const auto* rejection = std::get_if<Rejection>(&verdict)) node = rejected_json(*rejection);
  if (const auto* unchecked = std::get_if<Unchecked>(&verdict)) {
    node = failure_json("unchecked", *unchecked);
  }
  if (!name.empty()) node["certificate"] = name;
  std::string text = "{";
  if (verified != nullptr) add_long_lists(*verified, text);
  return std::move(text) + json_text(node).substr(1) + '\n';
}

}  // namespace homcert::checker
