// The verdict in words.
#include "checker/verify.hpp"

#include "common/format/claim_text.hpp"
#include "common/format/printable.hpp"
#include "common/platform/memory_lack.hpp"

namespace homcert::checker {
namespace {

using Lines = std::vector<std::string>;

std::string complex_line(const Verified& verified) {
  const Subject& subject = verified.head.subject;
  std::string line = "Complex: " + std::string(complex_kinds.at(static_cast<size_t>(subject.kind)));
  if (subject.is_image()) {
    line += ", shape " + listed({subject.mask.shape.begin(), subject.mask.shape.end()}) +
            ", connectivity " +
            std::string(connectivities.at(static_cast<size_t>(subject.connectivity)));
  }
  return line + ", cells " + listed(verified.cells);
}

void add_step(size_t number, const VerifiedStep& step, Lines& lines) {
  const bool is_explicit = step.kind == StepKind::explicit_maps;
  lines.push_back("Step " + std::to_string(number) + ": to cells " + listed(step.cells) +
                  (is_explicit ? "; explicit, identities multiplied out"
                               : "; compact, identities by the vector-field theorem"));
  const std::string held =
      step.checks.empty() ? "" : joined(step.checks, ", ") + (step.sweep ? "; " : "");
  lines.push_back("  held: " + held +
                  (step.sweep ? "the field is the sweep, admissible on every grid" : ""));
}

void add_sources(const Verified& verified, Lines& lines) {
  if (verified.files.empty()) {
    lines.emplace_back(
        "Source: not compared. Add --source FILE to tie this to the original files.");
    return;
  }
  lines.push_back("Source: replayed, with the recipe " + verified.head.recipe);
  for (size_t i = 0; i < verified.files.size(); ++i) {
    const Source& source = verified.head.sources.at(i);
    lines.push_back("  " + std::to_string(i + 1) + ". " + source.role + ", sha256 " +
                    source.sha256 + ", " + verified.files[i]);
  }
}

Lines verified_lines(const Verified& verified) {
  Lines lines = describe(verified.head, verified.found, verified.at);
  lines.insert(lines.end(), verified.remarks.begin(), verified.remarks.end());
  for (const std::string& warning : verified.warnings) lines.push_back("Warning: " + warning);
  add_sources(verified, lines);
  lines.push_back(complex_line(verified));
  const size_t steps = verified.steps.size(),
               shown = verified.found.bars.empty() || steps < 4 ? steps : 2;
  for (size_t i = 0; i < shown; ++i) add_step(i, verified.steps[i], lines);
  if (shown < steps) {
    lines.push_back("And " + std::to_string(steps - shown) + " more steps, which --json lists");
  }
  lines.push_back("Also held: " + joined(verified.checks, ", "));
  for (size_t k = 0; verified.lists_bars && k < verified.found.bars.size(); ++k) {
    lines.push_back("Bars of degree " + std::to_string(k) + ", as [birth,death]:");
    for (const std::string& bar : bar_texts(verified, k)) lines.push_back("  " + bar);
  }
  return lines;
}

std::string failure_line(const Rejection& rejection) {
  std::string line = "Check " + rejection.check + " failed";
  if (rejection.step) line += ", step " + std::to_string(*rejection.step);
  if (rejection.degree) line += ", degree " + std::to_string(*rejection.degree);
  if (rejection.cell) line += ", cell " + std::to_string(*rejection.cell);
  return line + ": " + rejection.what();
}

}  // namespace

Unchecked out_of_memory() {
  const std::string wanted =
      mebibytes_wanted == 0 ? ""
                            : ": at least " + std::to_string(mebibytes_wanted) + " MiB were needed";
  return Unchecked(Parts{"out of memory" + wanted + ". Less is needed with ", "--threads",
                         " 1, and without ", "--objects", " or ", "--bars"});
}

Verdict judge(const std::function<Verified()>& attempt) {
  try {
    return attempt();
  } catch (const Rejection& rejection) {
    return rejection;
  } catch (const std::bad_alloc&) {
    return out_of_memory();
  } catch (const Failure& failure) {
    return failure.parts.empty() ? Unchecked(failure.what()) : Unchecked(failure.parts);
  } catch (const std::exception& error) {
    return Unchecked(error.what());
  }
}

std::string verdict_text(const std::string& name, const Verdict& verdict) {
  Lines lines;
  if (const auto* verified = std::get_if<Verified>(&verdict)) lines = verified_lines(*verified);
  if (const auto* rejection = std::get_if<Rejection>(&verdict)) lines = {failure_line(*rejection)};
  if (const auto* unchecked = std::get_if<Unchecked>(&verdict)) lines = {unchecked->what()};

  // Only a verdict starts at the margin, and text from a stranger can never start a line.
  constexpr std::array<const char*, 3> headings{"VERIFIED ", "REJECTED ", "UNCHECKED "};
  std::string text = headings.at(verdict.index()) + printable(name) + '\n';
  for (const std::string& line : lines) text += "  " + printable(line) + '\n';
  return text;
}

}  // namespace homcert::checker
