#include "solver/lab/audit/audit.hpp"

#include <algorithm>

#include "common/format/parallel.hpp"
#include "common/format/reader.hpp"
#include "common/io/sha256.hpp"
#include "solver/lab/audit/parts.hpp"
#include "solver/lab/batch/files.hpp"

namespace homcert::audit {

void Findings::add(const Findings& more) {
  const auto append = [&](auto list) { std::ranges::copy(more.*list, std::back_inserter(this->*list)); };
  append(&Findings::differences);
  append(&Findings::obstacles);
  append(&Findings::notes);
  append(&Findings::results);
  append(&Findings::compared);
  for (const std::string& limit : more.limits) {
    if (std::ranges::count(limits, limit) == 0) limits.push_back(limit);
  }
}

bool attempt(const std::string& file, Findings& findings, const std::function<void()>& work) {
  try {
    work();
    return true;
  } catch (const Rejection& rejection) {
    findings.differences.push_back({file, rejection.what()});
  } catch (const std::bad_alloc&) {
    findings.obstacles.push_back({file, say(lack_of_memory())});
  } catch (const std::exception& error) {
    findings.obstacles.push_back({file, error.what()});
  }
  return false;
}

Head head_of(const std::string& certificate, const lab::Checker& checker) try {
  Budget budget = Budget::for_file(certificate.size(), checker.limits.work);
  return std::move(Reader(certificate, budget).head());
} catch (const Rejection& rejection) {
  malformed(std::string("the certificate is damaged: ") + rejection.what());
}

const pages::Edition& required_edition(const std::string& template_name) {
  if (const pages::Edition* edition = pages::edition_of(template_name)) return *edition;
  throw InputError("homcert " HOMCERT_VERSION " lacks its template, " + template_name.substr(0, 40) +
                   ", and cannot compare the page; try the latest release");
}

bool has_template_of(std::string_view page, const std::string& file, Findings& findings) {
  const std::string name = template_of(page);
  findings.lacks_template = !name.empty() && !attempt(file, findings, [&] { required_edition(name); });
  return !findings.lacks_template;
}

Located with_originals(std::string certificate, report::Check check, const std::vector<std::string>& names,
                       const Originals& originals) {
  const std::vector<Source> sources = head_of(certificate, check.checker).sources;
  if (sources.empty()) throw InputError("the certificate names no source, so nothing ties it to any original");
  if (sources.size() != names.size()) {
    throw Rejection("source", "it names " + std::to_string(names.size()) + " files, and the certificate " +
                                  std::to_string(sources.size()));
  }
  Confirmed confirmed{.certificate_sha256 = sha256(certificate)};
  for (size_t i = 0; i < sources.size(); ++i) {
    const Entry& found = originals.find(names[i], sources[i].sha256);
    confirmed.sources.push_back({names[i], found.name, sources[i].sha256, sources[i].role});
    confirmed.originals.push_back(found.path);
    (sources[i].role == "region" ? check.region : check.sources.emplace_back()) = found.path;
  }
  return {{std::move(certificate), std::move(check)}, std::move(confirmed)};
}

Confirmed with_results(Confirmed confirmed, const report::Verdict& verdict) {
  confirmed.count = verdict.count;
  confirmed.betti = verdict.betti;
  if (verdict.barcode) confirmed.bars = verdict.barcode->sizes;
  confirmed.ring = verdict.ring;
  confirmed.recipe = verdict.recipe;
  confirmed.derived = verdict.derived;
  return confirmed;
}

Checked check_located(Located located) {
  report::Verdict verdict = report::verify(std::move(located.question));
  if (!verdict.replayed) throw InputError("homcert-check did not replay the sources");
  Confirmed confirmed = with_results(std::move(located.confirmed), verdict);
  return {std::move(verdict), std::move(confirmed)};
}

void confirm(const Checked& checked, Findings& findings) {
  const Confirmed& result = findings.results.emplace_back(checked.confirmed);
  for (const FoundSource& source : result.sources) {
    if (is_named(source.path, source.name)) continue;
    findings.notes.push_back(
        {result.name, "what it calls " + spelled_out(source.name) + " was found as " + spelled_out(source.path)});
  }
  for (const std::string& warning : say_each(checked.verdict.warnings)) {
    findings.notes.push_back({result.name, "the checker warns: " + warning});
  }
}

Findings audit(const Request& request, const lab::Checker& checker, const OnRows& on_rows) {
  Findings findings;
  const unsigned threads = request.threads == 0 ? static_cast<unsigned>(default_threads()) : request.threads;
  attempt("", findings, [&] {
    checker.host->require_checker(lab::checker_program);
    const Registration registration(request);
    const Originals originals(request.sources);
    if (kind_of(request.target) == FileKind::folder) {
      audit_batch(Folder(request.target), originals, registration, threads, checker, on_rows, findings);
    } else {
      audit_report(request.target, originals, threads, checker, findings);
      registration.compare_report(findings);
    }
  });
  // What differs may be a later release's own way.
  if (findings.lacks_template) {
    std::ranges::move(std::exchange(findings.differences, {}), std::back_inserter(findings.obstacles));
  }
  findings.limits.insert(
      findings.limits.begin(),
      {request.recipe ? "that the recipe and any region suit the images"
                      : "that the recipe and any region suit the images, or were chosen before the results were seen",
       "that the originals are as the instrument saved them"});
  return findings;
}

}  // namespace homcert::audit
