// Asks homcert-check, and reads its verdict.
#include <algorithm>
#include <nlohmann/json.hpp>

#include "common/format/json.hpp"
#include "common/format/reader.hpp"
#include "common/recipe/inputs.hpp"
#include "solver/lab/checker_process.hpp"
#include "solver/lab/report/report.hpp"

namespace homcert::report {
namespace {

template <class T>
std::vector<T> list_of(const Json& node, const char* key) {
  std::vector<T> list;
  if (!node.contains(key)) return list;
  for (const Json& item : node.at(key)) list.push_back(item.get<T>());
  return list;
}

std::string text_of(const Json& node, const char* key) { return as_string(member(node, key), key); }

// The one way past this is exit code 0 together with the word "verified".
Json require_verified(const solver::CheckerRun& checked, const std::string& name, std::string* refusal) {
  if (!checked.output.ends_with("}\n")) {
    throw InputError(name + ": homcert-check ended without a verdict");
  }
  Json node = parse_json(checked.output);
  const std::string verdict = text_of(node, "verdict");
  if (checked.exit_code == 0 && verdict == "verified") return node;
  node["certificate"] = name;
  if (refusal != nullptr && verdict != "verified") *refusal = json_text(node);
  if (verdict == "rejected") {
    const std::string check = text_of(member(node, "failed"), "check");
    throw Rejection(check, name + ": rejected by homcert-check (" + check + "): " + text_of(node, "message"));
  }
  throw InputError(name + ": homcert-check could not check it: " +
                   (node.contains("message") ? text_of(node, "message") : "it did not end well"));
}

Object read_object(const Json& node) {
  Object object{.size = node.at("size").get<uint64_t>(), .counted = node.at("counted").get<bool>()};
  const Json& centroid = node.at("centroid");
  for (size_t axis = 0; axis < centroid.size(); ++axis) {
    object.centroid.at(axis) = centroid.at(axis).get<double>();
    object.min.at(axis) = node.at("min").at(axis).get<uint64_t>();
    object.max.at(axis) = node.at("max").at(axis).get<uint64_t>();
  }
  return object;
}

void read_results(const Json& node, Verdict& verdict) {
  verdict.ring = text_of(node, "ring");
  verdict.betti = list_of<uint64_t>(node, "betti");
  for (const Json& factors : node.at("torsion")) {
    std::vector<Integer>& torsion = verdict.torsion.emplace_back();
    for (const Json& factor : factors) {
      torsion.emplace_back(mpz_class(as_string(factor, "torsion")));
    }
  }
  if (node.contains("count")) verdict.count = node.at("count").get<uint64_t>();
  if (!node.contains("objects")) return;
  for (const Json& object : node.at("objects")) verdict.objects.push_back(read_object(object));
}

void read_checks(const Json& node, Verdict& verdict) {
  verdict.checker_version = text_of(node, "checker");
  verdict.cells = list_of<uint64_t>(node.at("complex"), "cells");
  verdict.checks = list_of<std::string>(node, "checks");
  for (const Json& step : node.at("steps")) {
    verdict.steps.push_back(
        {text_of(step, "kind"), list_of<uint64_t>(step, "cells"), list_of<std::string>(step, "checks")});
  }
}

// JSON has U+FFFD for bytes that are not UTF-8, and a command needs the bytes.
std::string path_as_given(const Check& check, const std::string& printed, const std::string& sha256) {
  if (printed.find("\ufffd") == std::string::npos) return printed;
  std::vector<std::string> paths = check.sources;
  paths.push_back(check.region);
  std::erase_if(paths, [&](const std::string& path) {
    return json_text(path) != json_text(printed) && json_text("./" + path) != json_text(printed);
  });
  const auto given = std::ranges::find_if(
      paths, [&](const std::string& path) { return paths.size() == 1 || read_input(path, 1).sha256.get() == sha256; });
  return given == paths.end() ? printed : *given;
}

void read_replay(const Json& node, Verdict& verdict) {
  verdict.replayed = text_of(node, "source") == "replayed";
  if (!verdict.replayed) return;
  for (const Json& source : node.at("sources")) {
    const std::string hash = text_of(source, "sha256");
    verdict.sources.push_back(
        {path_as_given(verdict.check, text_of(source, "file"), hash), hash, text_of(source, "role")});
  }
  if (node.contains("recipe")) verdict.recipe = json_text(node.at("recipe"));
  if (!node.contains("derived")) return;
  const Json& derived = node.at("derived");
  verdict.derived = json_text(derived);
  verdict.warnings = list_of<std::string>(derived, "warnings");
  verdict.puncta = list_of<uint64_t>(derived, "puncta");
  if (derived.contains("chance")) {
    verdict.chance = derived.at("chance").get<uint64_t>();
    verdict.chance_shift = derived.at("chance_shift").get<uint64_t>();
  }
  if (!derived.contains("calibration")) return;
  const Json& calibration = derived.at("calibration");
  if (calibration.contains("screen_resolution")) return;
  for (const char* axis : {"x", "y", "z"}) {
    if (calibration.contains(axis)) verdict.pixel_size.push_back(calibration.at(axis).get<double>());
  }
}

}  // namespace

Verdict verify(std::string certificate, const Check& check, std::string* refusal) {
  std::vector<std::string> arguments = solver::check_arguments("-", check.sources, check.region);
  arguments.emplace_back("--json");
  if (check.objects) arguments.emplace_back("--objects");
  arguments.insert(arguments.end(), check.arguments.begin(), check.arguments.end());
  Json node = require_verified(solver::run_checker(arguments, certificate), check.name, refusal);

  Verdict verdict{check, std::move(certificate)};
  read_results(node, verdict);
  read_checks(node, verdict);
  read_replay(node, verdict);
  node.erase("objects");
  node["certificate"] = check.name;
  verdict.json = json_text(node);
  return verdict;
}

Head read_head(const Verdict& verdict) {
  Budget budget;  // the checker has already read it all
  return std::move(Reader(verdict.certificate, budget).head());
}

Inputs read_sources(const Verdict& verdict, const Head& head, unsigned threads) {
  std::vector<std::string> paths = verdict.check.sources;
  if (!verdict.check.region.empty()) paths.push_back(verdict.check.region);
  return match_inputs(head, paths, threads);
}

}  // namespace homcert::report
