// A second opinion on each certificate, from the checker that is extracted from Coq.
#include <nlohmann/json.hpp>

#include "common/format/json.hpp"
#include "common/io/sha256.hpp"
#include "solver/lab/audit/parts.hpp"
#include "solver/lab/planes.hpp"

namespace homcert::audit {
namespace {

// That checker takes no larger markers, so they need not be made.
constexpr uint64_t most_marker_pixels = 1 << 24;

struct Opinion {
  int exit_code;
  Json verdict;
  std::string why_not_earlier = {};

  bool is_beyond_it() const { return exit_code == 2 && verdict.contains("not_covered"); }
  std::string message() const { return verdict.value("message", ""); }
};

// All goes through standard input, since an audit writes no file.
Opinion ask(const lab::Host& host, const std::vector<lab::Plane>& planes, const std::string& certificate) {
  lab::Lines arguments{"-"};
  std::string input;
  for (const lab::Plane& plane : planes) {
    arguments.insert(arguments.end(), {plane.flag, "-"});
    input += plane.npy;
  }
  if (!planes.empty()) arguments.emplace_back("--derived-thresholds");
  const lab::CheckerRun run = host.run_checker(lab::proved_checker_program, arguments, input + certificate);
  Json verdict = Json::parse(run.output, nullptr, false);
  if (!verdict.is_object()) {
    return {2, {{"message", "the proved checker gave no verdict; it may have run out of memory"}}};
  }
  return {run.exit_code, std::move(verdict)};
}

Json results_of(const Json& verdict) {
  std::vector<uint64_t> bars;
  for (const Json& degree : verdict.value("bars", Json::array())) bars.push_back(degree.size());
  return {verdict.value("betti", Json::array()), bars, verdict.value("count", Json())};
}

ProofStart confirmed_start(const Opinion& opinion, const Confirmed& result, const std::string& what) {
  const std::string name = lab::proved_checker_program;
  if (opinion.exit_code == 1) throw Rejection("proved", name + " rejects " + what + ": " + opinion.message());
  if (opinion.exit_code != 0 || opinion.verdict.value("verdict", "") != "verified") {
    throw InputError(name + " cannot check " + what + ": " + opinion.message());
  }
  if (results_of(opinion.verdict) != Json{result.betti, result.bars, result.count ? Json(*result.count) : Json()}) {
    throw Rejection("proved", name + " and homcert-check give different results for " + what);
  }
  return {opinion.verdict.value("proof_starts", "matrices"),
          opinion.verdict.value("before_the_proof", std::vector<std::string>()), opinion.why_not_earlier};
}

Json thresholds_in(const std::string& derived) {
  return derived.empty() ? Json() : parse_json(derived).value("thresholds", Json());
}

// From the planes where that checker covers the recipe and has the memory, and otherwise from the certificate alone.
Opinion earliest_opinion(const lab::Checker& checker, const std::string& certificate, const Confirmed& result,
                         unsigned threads) {
  const Head head = head_of(certificate, checker);
  if (!head.subject.is_image()) return ask(*checker.host, {}, certificate);
  std::string obstacle;
  if (head.subject.mask.rows() * head.subject.mask.width() > most_marker_pixels) {
    obstacle = "the markers have too many pixels for the proved checker";
  } else if (thresholds_in(head.derived) != thresholds_in(result.derived)) {
    obstacle = "its thresholds were found in pixels that an earlier release misread";
  } else {
    Opinion opinion = ask(*checker.host, lab::replayed_planes(head, result.originals, threads), certificate);
    if (opinion.exit_code != 2) return opinion;
    obstacle = opinion.message();
  }
  Opinion opinion = ask(*checker.host, {}, certificate);
  opinion.why_not_earlier = obstacle;
  return opinion;
}

void prove_result(const lab::Checker& checker, unsigned threads, Confirmed& result, Findings& findings) {
  const std::string certificate = result.read_certificate();
  if (sha256(certificate) != result.certificate_sha256) throw InputError("its certificate changed during the audit");
  result.proof = confirmed_start(earliest_opinion(checker, certificate, result, threads), result, "its certificate");
  if (!result.curve) return;

  // A curve has cells for every pixel, and so can be too large where the sparse mask of its count is not.
  const Opinion opinion = earliest_opinion(checker, result.curve->read_certificate(), *result.curve, threads);
  if (opinion.is_beyond_it()) {
    findings.notes.push_back({result.name, "only homcert-check verified its curve: " + opinion.message()});
  } else {
    result.curve->proof = confirmed_start(opinion, *result.curve, "its curve's certificate");
  }
}

}  // namespace

// One at a time, since each may take gigabytes.
void prove(Findings& findings, const lab::Checker& checker, unsigned threads) {
  attempt("", findings, [&] {
    checker.host->require_checker(lab::proved_checker_program);
    for (Confirmed& result : findings.results) {
      attempt(result.name, findings, [&] { prove_result(checker, threads, result, findings); });
    }
  });
}

}  // namespace homcert::audit
