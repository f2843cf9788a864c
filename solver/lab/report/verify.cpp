// Asks homcert-check, and reads its verdict.
#include <algorithm>
#include <nlohmann/json.hpp>

#include "common/format/json.hpp"
#include "common/format/reader.hpp"
#include "common/recipe/inputs.hpp"
#include "common/recipe/recipe.hpp"
#include "common/wording/wording.hpp"
#include "solver/lab/report/report.hpp"
#include "solver/lab/report/verdict_lists.hpp"
#include "solver/lab/shell_words.hpp"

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

struct CheckerRejection : Rejection, Coded {
  CheckerRejection(const std::string& failed, const Message& cause) : Rejection(failed, say(cause)), Coded{cause} {}
};

// The one way past this is exit code 0 together with the word "verified".
ParsedVerdict require_verified(const lab::CheckerRun& checked, const std::string& name) {
  if (!checked.output.ends_with("}\n")) throw Fault(coded("checker_silent", {{"certificate", name}}));
  ParsedVerdict parsed = parse_verdict(checked.output);
  Json& node = parsed.node;
  const std::string verdict = text_of(node, "verdict");
  if (checked.exit_code == 0 && verdict == "verified") return parsed;
  node["certificate"] = name;
  const Message cause =
      node.contains("parts") ? quoting(list_of<std::string>(node, "parts")) : node.value("message", "");
  Json values = {{"certificate", name}, {"cause", cause}};
  if (verdict != "verified") values["verdict"] = node;
  if (verdict != "rejected") throw Fault(coded("checker_unchecked", values));
  const std::string check = text_of(member(node, "failed"), "check");
  values["check"] = check;
  throw CheckerRejection(check, coded("checker_rejected", values));
}

VerifiedBarcode read_barcode(ParsedVerdict& parsed) {
  const Json& node = parsed.node;
  const Json& summary = node.at("barcode");
  VerifiedBarcode barcode{text_of(summary, "order") == "descending",
                          list_of<uint64_t>(node.at("complex"), "shape").size(), list_of<uint64_t>(summary, "sizes"),
                          list_of<std::string>(summary, "left_out")};
  if (node.contains("prominence")) barcode.prominence = json_level(node.at("prominence"));
  if (summary.contains("stop_at")) barcode.stop_at = json_level(summary.at("stop_at"));
  if (summary.contains("max_degree")) barcode.max_degree = summary.at("max_degree").get<uint64_t>();
  barcode.bars = std::move(parsed.bars);
  if (barcode.prominence) barcode.peaks = std::move(parsed.peaks);
  return barcode;
}

// The head only chooses what to ask for. If it cannot be read, the checker says why.
std::vector<std::string> flags_for_lists(const std::string& certificate, const Check& check) try {
  Budget budget = Budget::for_file(certificate.size(), check.checker.limits.work);
  const Head head = std::move(Reader(certificate, budget).head());
  if (!head.subject.filtration) return {"--objects"};
  if (head.subject.is_image() && (head.prominence || check.bar_pixels)) return {"--bars", "--objects"};
  return {"--bars"};
} catch (const std::exception&) {
  return {"--objects"};
}

void read_results(ParsedVerdict& parsed, Verdict& verdict) {
  const Json& node = parsed.node;
  verdict.ring = text_of(node, "ring");
  if (node.contains("count")) verdict.count = node.at("count").get<uint64_t>();
  if (node.contains("barcode")) {
    verdict.barcode = read_barcode(parsed);
    return;
  }
  verdict.betti = list_of<uint64_t>(node, "betti");
  for (const Json& factors : node.at("torsion")) {
    std::vector<Integer>& torsion = verdict.torsion.emplace_back();
    for (const Json& factor : factors) {
      torsion.emplace_back(mpz_class(as_string(factor, "torsion")));
    }
  }
  verdict.objects = std::move(parsed.objects);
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
  verdict.warnings = todays_wording().known(list_of<Message>(derived, "warning_codes"));
  // A page must not lose one.
  if (verdict.warnings.size() != list_of<std::string>(derived, "warnings").size()) {
    throw InputError(
        "this homcert-check is older or newer than homcert, which cannot read its warnings; install "
        "the two together");
  }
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

// All but the recipe.
lab::Lines arguments_for(const Question& question) {
  const Check& check = question.check;
  lab::Lines arguments = solver::check_arguments("-", check.sources, check.region);
  arguments.emplace_back("--json");
  if (check.objects) std::ranges::copy(flags_for_lists(question.certificate, check), std::back_inserter(arguments));
  arguments.insert(arguments.end(), check.arguments.begin(), check.arguments.end());
  return check.checker.limits.added_to(arguments);
}

lab::CheckerRun run_alone(Question& question) {
  if (!question.answer.empty()) return {0, std::exchange(question.answer, {})};
  lab::Lines arguments = arguments_for(question);
  if (!question.check.recipe.empty()) arguments.push_back("--recipe=" + question.check.recipe);
  return question.check.checker.host->run_checker(lab::checker_program, arguments, question.certificate);
}

}  // namespace

void answer_together(const std::vector<Question*>& questions) {
  if (questions.size() < 2) return;
  const lab::Lines shared = arguments_for(*questions[0]);
  lab::Lines arguments(questions.size() - 1, "-");
  arguments.insert(arguments.end(), shared.begin(), shared.end());
  std::string certificates;
  for (const Question* question : questions) {
    if (arguments_for(*question) != shared || question->check.recipe.empty()) return;
    arguments.insert(arguments.end(),
                     {"--recipe=" + question->check.recipe, "--size=" + std::to_string(question->certificate.size())});
    certificates += question->certificate;
  }
  const auto [exit_code, output] =
      questions[0]->check.checker.host->run_checker(lab::checker_program, arguments, certificates);
  if (exit_code != 0 || std::ranges::count(output, '\n') != std::ssize(questions)) return;
  for (size_t start = 0; Question * question : questions) {
    question->answer = output.substr(start, output.find('\n', start) + 1 - start);
    start += question->answer.size();
  }
}

Verdict verify(std::string certificate, const Check& check) { return verify({std::move(certificate), check}); }

Verdict verify(Question question) {
  const Check& check = question.check;
  ParsedVerdict parsed = require_verified(run_alone(question), check.name);

  Verdict verdict{check, std::move(question.certificate)};
  Json& node = parsed.node;
  read_results(parsed, verdict);
  read_checks(node, verdict);
  read_replay(node, verdict);
  if (check.objects && verdict.barcode && verdict.barcode->bars.empty()) {
    throw InputError(check.name + ": its bars could not be listed");
  }
  node["certificate"] = check.name;
  verdict.json = json_text(node);
  return verdict;
}

void add_barcode_of(Verdict& count, std::string certificate, const std::string& name) {
  if (!count.replayed || !count.count || count.barcode) {
    throw InputError(count.check.name + ": a curve goes only with the count of an image, checked against its sources");
  }
  Check check = count.check;
  check.name = name;
  Verdict curve = verify(std::move(certificate), check);
  if (!curve.barcode || !curve.replayed) throw Rejection("barcode", name + ": it is not the barcode of these files");
  Recipe required = parse_recipe(count.recipe);
  required.barcode = true;
  // A curve may be shortened, since the page then says how.
  required.stop_at = curve.barcode->stop_at;
  required.max_degree = curve.barcode->max_degree;
  if (const auto difference = recipe_difference(parse_recipe(curve.recipe), required)) {
    throw Rejection("recipe", name + ": it does not follow the count's recipe: " + *difference);
  }
  const auto same = [](const Source& one, const Source& other) {
    return one.sha256 == other.sha256 && one.role == other.role;
  };
  if (!std::ranges::equal(curve.sources, count.sources, same) || curve.ring != count.ring) {
    throw Rejection("source", name + ": it has its sources in another order than the count, or another ring");
  }
  count.curve = std::make_shared<const Verdict>(std::move(curve));
}

Claim verified_claim(const Verdict& verdict, const Head& head) {
  Claim claim{verdict.betti, verdict.torsion, verdict.count};
  if (!verdict.barcode || !head.subject.filtration) return claim;
  const std::vector<Level>& levels = head.subject.filtration->levels;
  const bool descending = verdict.barcode->descending;
  const auto before = [descending](Level one, Level other) { return descending ? one > other : one < other; };
  const auto rank = [&](std::optional<Level> level) {
    return static_cast<Rank>((level ? std::ranges::lower_bound(levels, *level, before) : levels.end()) -
                             levels.begin());
  };
  for (const std::vector<ListedBar>& bars : verdict.barcode->bars) {
    std::vector<Bar>& ranked = claim.bars.emplace_back();
    for (const ListedBar& bar : bars) ranked.push_back({rank(bar.birth), rank(bar.death)});
  }
  return claim;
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
