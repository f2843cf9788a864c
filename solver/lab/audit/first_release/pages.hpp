// The first release's pages, made again as it made them. So they too are compared whole, and a page gains nothing by
// looking like one of them. These throw a Rejection for what that release cannot have written.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "solver/lab/audit/page_claims.hpp"
#include "solver/lab/batch/summary.hpp"

namespace homcert::audit {

// Those that the certificate records, which are all that its pages showed. Throws InputError for a strange one.
std::vector<std::string> first_release_warnings(const report::Verdict& verdict);

std::string first_release_report(std::string_view page, const PageClaims& claims, const report::Verdict& verdict,
                                 unsigned threads);

// It had no record, so this stands for read_record. The results are only claims.
batch::Summary read_first_release_batch(std::string_view table, std::string_view index);

std::string first_release_table(const batch::Summary& summary);
std::string first_release_index(const batch::Summary& summary);

}  // namespace homcert::audit
