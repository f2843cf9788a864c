// `homcert audit`.
#include "solver/lab/audit/audit.hpp"

#include <algorithm>
#include <array>
#include <map>
#include <nlohmann/json.hpp>

#include "common/format/claim_text.hpp"
#include "common/format/json.hpp"
#include "solver/cli/commands.hpp"
#include "solver/cli/limit_options.hpp"
#include "solver/cli/terminal.hpp"
#include "solver/lab/host/system_host.hpp"

namespace homcert::cli {
namespace {

using audit::Findings;
using audit::Remark;

Json remarks_json(const std::vector<Remark>& remarks) {
  Json list = Json::array();
  for (const Remark& remark : remarks) list.push_back({{"file", remark.file}, {"message", remark.text}});
  return list;
}

// Those on the study come first, and have codes.
Json notes_json(const Findings& findings) {
  Json list = Json::array();
  const audit::Study study = findings.study.value_or(audit::Study());
  for (const batch::Warning& doubt : study.doubts) {
    list.push_back({{"file", doubt.rows.size() == 1 ? study.row_names.at(doubt.rows[0]) : ""},
                    {"message", (doubt.is_omission ? "left out: " : "") + say(doubt.message)},
                    {"code", doubt.message.code},
                    {"values", doubt.message.values}});
  }
  std::ranges::move(remarks_json(findings.notes), std::back_inserter(list));
  return list;
}

Json proof_json(const audit::ProofStart& start) {
  Json node = {{"starts", start.place}, {"before", start.before}};
  if (!start.why_not_earlier.empty()) node["why_not_earlier"] = start.why_not_earlier;
  return node;
}

std::string proof_words(const audit::ProofStart& start) {
  std::string words = "starts at the " + start.place;
  if (!start.before.empty()) words += ", and takes as given: " + joined(start.before, ", ");
  return start.why_not_earlier.empty() ? words : words + " in its certificate, since " + start.why_not_earlier;
}

Json confirmed_json(const audit::Confirmed& result) {
  Json node = {{"name", result.name}, {"ring", result.ring}, {"certificate_sha256", result.certificate_sha256}};
  if (result.bars.empty()) {
    node["betti"] = result.betti;
  } else {
    node["barcode"]["sizes"] = result.bars;
  }
  if (result.count) node["count"] = *result.count;
  if (result.proof) node["proof"] = proof_json(*result.proof);
  if (result.curve && result.curve->proof) node["curve_proof"] = proof_json(*result.curve->proof);
  if (!result.recipe.empty()) node["recipe"] = parse_json(result.recipe);
  for (const audit::FoundSource& source : result.sources) {
    node["sources"].push_back(
        {{"name", source.name}, {"file", source.path}, {"sha256", source.sha256}, {"role", source.role}});
  }
  return node;
}

std::string confirmed_words(const audit::Confirmed& result) {
  const bool barcode = !result.bars.empty();
  if (result.count)
    return barcode ? counted(*result.count, "peak", "peaks") : counted(*result.count, "object", "objects");
  return (barcode ? "bars by degree " + listed(result.bars) : "Betti numbers " + listed(result.betti)) + " over " +
         result.ring;
}

class Audit : public Command {
 public:
  std::string name() const override { return "audit"; }
  std::string summary() const override { return "Confirm a report or a whole batch against the original files"; }

  std::vector<Option> options() override {
    std::vector<Option> all = {
        {"TARGET", "PATH", "A report, or the folder that a batch wrote", &target_, true},
        {"--sources", "FOLDER", "Where the originals are, at any depth and under any name", &sources_, true},
        {"--recipe", "FILE", "Exit 1 unless every count follows this recipe, which was registered beforehand",
         &recipe_},
        {"--manifest", "FILE", "Exit 1 unless the batch has just these images, groups, animals and thresholds",
         &manifest_},
        {"--project-every", "N", "With --recipe: the registered batch projects every N slices", &project_every_},
        {"--proved", "", "Also run homcert-proved-check, which is proved in Coq, on each certificate and its markers",
         &proved_},
        {"--json", "", "Print the findings as one JSON object", &json_},
        {"--threads", "N", "By default all cores", &threads_}};
    add_options(all, limits_.options());
    return all;
  }

  int run() override {
    const auto threads = static_cast<unsigned>(std::min<uint64_t>(threads_.value_or(0), 4096));
    const Findings findings = in_terminal([&](lab::Host& host) {
      const auto show = [&](double share) { host.show(coded("checking"), share); };
      show(0);
      Findings found = audit::audit({target_, sources_, recipe_, manifest_, project_every_, threads},
                                    {&host, limits_.limits()}, show);
      if (proved_ && found.exit_code() == 0) audit::prove(found, {&host, limits_.limits()}, threads);
      return found;
    });
    json_ ? print_json(findings) : print_text(findings);
    return findings.exit_code();
  }

 private:
  void print_json(const Findings& findings) const {
    constexpr std::array verdicts{"verified", "rejected", "unchecked"};
    Json node = {{"verdict", verdicts.at(findings.exit_code())},
                 {"target", target_},
                 {"differences", remarks_json(findings.differences)},
                 {"unchecked", remarks_json(findings.obstacles)},
                 {"notes", notes_json(findings)}};
    if (findings.lacks_template) {
      for (const audit::Confirmed& result : findings.results) node["true_figures"].push_back(confirmed_json(result));
    }
    if (findings.exit_code() == 0) {
      for (const audit::Confirmed& result : findings.results) node["results"].push_back(confirmed_json(result));
      if (proved_) node["proved"] = true;
      if (findings.study)
        node.update({{"study", findings.study->groups}, {"comparisons", findings.study->comparisons}});
      if (recipe_) node["registered"]["recipe"] = *recipe_;
      if (manifest_) node["registered"]["manifest"] = *manifest_;
      node["compared"] = findings.compared;
      node["not_confirmed"] = findings.limits;
    } else if (const auto& causes = findings.differences.empty() ? findings.obstacles : findings.differences;
               !causes.empty()) {
      node["message"] = causes[0].text;
    }
    std::puts(json_text(node).c_str());
  }

  // Only the verdict starts at the margin. What is said of several files is said once.
  void print_remarks(const std::string& label, const std::vector<Remark>& remarks) const {
    std::map<std::string, std::vector<std::string>> files;
    for (const Remark& remark : remarks) files[remark.text].push_back(remark.file);
    for (const Remark& remark : remarks) {
      const auto same = files.extract(remark.text);
      if (same.empty()) continue;
      std::string line = "  " + label;
      if (!remark.file.empty() && remark.file != target_) line.append(remark.file).append(": ");
      if (const size_t more = same.mapped().size() - 1; more > 0) {
        line.insert(line.size() - 2, " and " + std::to_string(more).append(" more"));
      }
      print_line(line + remark.text);
    }
  }

  void print_study(const audit::Study& study) const {
    if (!study.doubts.empty()) {
      print_line("  The counts are true, but the study may mislead. Read the " +
                 counted(study.doubts.size(), "point", "points") + " marked \"Warning\" or \"Left out\".");
    }
    print_line("  The study");
    for (const std::string& line : study.lines) print_line("    " + line);
    if (study.doubts.empty()) print_line("    All of the originals that you gave were counted.");
    print_line("  The images");
  }

  void print_results(const Findings& findings) const {
    const std::string indent = findings.study && findings.exit_code() == 0 ? "    " : "  ";
    std::string recipe;
    for (const audit::Confirmed& result : findings.results) {
      if (result.recipe != recipe) print_line(indent + "Recipe: " + (recipe = result.recipe));
      std::string line = result.name == target_ ? indent : indent + result.name + ": ";
      line += confirmed_words(result);
      for (const audit::FoundSource& source : result.sources) {
        line.append(&source == result.sources.data() ? ", from " : source.role == "region" ? ", in " : ", ");
        line += source.path;
      }
      print_line(result.group.empty() ? line : line + "; in the group " + result.group);
      if (result.proof) print_line(indent + "  The proof in Coq " + proof_words(*result.proof));
      if (result.curve && result.curve->proof) {
        print_line(indent + "  That of its curve " + proof_words(*result.curve->proof));
      }
    }
  }

  void print_totals(const Findings& findings) const {
    const size_t curves =
        std::ranges::count_if(findings.results, [](const auto& result) { return result.curve != nullptr; });
    print_line("  homcert-check verified " + counted(findings.results.size() + curves, "certificate", "certificates") +
               " against the originals. " + counted(findings.compared.size(), "file was", "files were") +
               " made again from that, and nothing differs.");
    if (proved_) print_line("  homcert-proved-check verified each result above too, from where its proof starts.");
  }

  void print_text(const Findings& findings) const {
    constexpr std::array headings{"VERIFIED ", "REJECTED ", "UNCHECKED "};
    print_line(headings.at(findings.exit_code()) + target_);
    if (findings.lacks_template && !findings.results.empty())
      print_line("  The page was not compared. The originals give these figures:");
    if (findings.exit_code() == 0) {
      if (recipe_) print_line("  It follows the registered recipe, " + *recipe_ + '.');
      if (manifest_) print_line("  It has just the rows of the registered manifest, " + *manifest_ + '.');
      if (findings.study) print_study(*findings.study);
    }
    if (findings.exit_code() == 0 || findings.lacks_template) print_results(findings);
    if (findings.exit_code() == 0) print_totals(findings);
    print_remarks("Differs: ", findings.differences);
    print_remarks("Could not check: ", findings.obstacles);
    print_remarks("Note: ", findings.notes);
    if (findings.exit_code() != 0) return;
    print_line("  An audit does not confirm:");
    for (const std::string& limit : findings.limits) print_line("    " + limit);
  }

  std::string target_, sources_;
  std::optional<std::string> recipe_, manifest_;
  std::optional<uint64_t> project_every_, threads_;
  LimitOptions limits_;
  bool json_ = false, proved_ = false;
};

}  // namespace

std::unique_ptr<Command> audit_command() { return std::make_unique<Audit>(); }

}  // namespace homcert::cli
