// The steps that the audits of reports and of batches share.
#pragma once

#include <functional>

#include "solver/lab/audit/audit.hpp"
#include "solver/lab/audit/originals.hpp"
#include "solver/lab/audit/page_claims.hpp"
#include "solver/lab/audit/registration.hpp"
#include "solver/lab/pages/edition.hpp"
#include "solver/lab/report/report.hpp"

namespace homcert::audit {

// A Rejection becomes a difference in that file, and any other failure an obstacle. False if either happened.
bool attempt(const std::string& file, Findings& findings, const std::function<void()>& work);

struct Checked {
  report::Verdict verdict;
  Confirmed confirmed;
};

struct Located {
  report::Question question;
  Confirmed confirmed;  // only its certificate and its sources, so far
};

// Finds the certificate's sources, which are said to have these names, and runs the checker on them.
// Throws as report::verify does.
Located with_originals(std::string certificate, report::Check check, const std::vector<std::string>& names,
                       const Originals& originals);
Checked check_located(Located located);

Confirmed with_results(Confirmed confirmed, const report::Verdict& verdict);

// Adds the result, the checker's warnings, and a note on each source that was found under another name.
void confirm(const Checked& checked, Findings& findings);

Head head_of(const std::string& certificate, const lab::Checker& checker);

// Throws InputError if this release lacks it.
const pages::Edition& required_edition(const std::string& template_name);

// If this release lacks the page's template, the whole audit is marked as one that can have no verdict.
bool has_template_of(std::string_view page, const std::string& file, Findings& findings);

// For a page of release 1.1.
void note_earlier_chance(const std::string& file, const report::Verdict& verdict, Findings& findings);

// Makes the report again from the verdict, and compares.
void compare_report(const std::string& file, const std::string& page, const PageClaims& claims,
                    const report::Verdict& verdict, unsigned threads, Findings& findings);

// Adds the study of a batch whose rows are all confirmed, with what the two folders hold beyond them.
void describe_study(const batch::Summary& summary, const Folder& folder, const Originals& originals,
                    Findings& findings);

void audit_report(const std::string& path, const Originals& originals, unsigned threads, const lab::Checker& checker,
                  Findings& findings);
void audit_batch(const Folder& folder, const Originals& originals, const Registration& registration, unsigned threads,
                 const lab::Checker& checker, const OnRows& on_rows, Findings& findings);

}  // namespace homcert::audit
