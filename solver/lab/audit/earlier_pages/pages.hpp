// The pages of releases 1.0 and 1.1, which hold no record, made again as those made them. So they too are compared
// whole, and a page gains nothing by looking like one of them.
//
// This folder has all their words, and takes only figures and codes from the rest. What it writes must never change.
// Its functions throw a Rejection for what those releases cannot have written.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "solver/lab/audit/earlier_pages/fields.hpp"
#include "solver/lab/audit/page_claims.hpp"
#include "solver/lab/batch/experiment.hpp"
#include "solver/lab/batch/names.hpp"
#include "solver/lab/batch/ratio.hpp"

namespace homcert {
const Texts& earlier_page_files();
}

namespace homcert::audit::earlier {

const Wording& wording();  // of release 1.1
inline std::string said(const Message& message) { return wording().say(message); }

bool is_index(std::string_view page);

// All but the certificates.
PageClaims read_claims(std::string_view page);

std::string report_page(std::string_view page, const PageClaims& claims, const report::Verdict& verdict,
                        unsigned threads);

// Those pages would pass over a later key in silence.
inline void require_released_keys(const std::string& recipe) {
  if (recipe_version(recipe) > 2)
    malformed("it is in the form of an earlier release, which lacked steps of its recipe");
}

// With the chance level that release 1.1 gave, and its warning. They differ from today's only in a narrow region.
report::Verdict with_earlier_chance(report::Verdict verdict);

// As pages of this template had it, if they left out its ROIs' own counts. The name is empty for those without a
// record.
std::optional<report::Verdict> without_rois(const report::Verdict& verdict, const std::string& template_name);

// Release 1.1's index.html.
std::string index_page(const batch::Summary& summary);

// Those that the certificate records, which are all that 1.0's pages showed. Throws InputError for a strange one.
std::vector<std::string> first_release_warnings(const report::Verdict& verdict);

// Release 1.0 had no batch.json, so this stands for read_record. The results are only claims.
batch::Summary read_first_release_batch(std::string_view table, std::string_view index);

std::string first_release_table(const batch::Summary& summary);
std::string first_release_index(const batch::Summary& summary);

// The rest is for this folder alone.

using batch::Animal, batch::Experiment, batch::Group, batch::Result, batch::Row, batch::Sink, batch::Summary;
using batch::figure_text, batch::joined, batch::mean_of;

// From the figures of today's record.
Fields report_fields(const report::Verdict& verdict, const report::Places& places, unsigned threads);
void add_charts(Fields& page, const Json& drawing);

struct MergedWarning {
  std::string text;
  std::vector<size_t> rows;
};
std::vector<MergedWarning> merged_warnings(const batch::Summary& summary);
std::string methods_paragraph(const batch::Summary& summary, const batch::Experiment& experiment);
void write_plot(const batch::Summary& summary, const batch::Experiment& experiment, const batch::Sink& write);

}  // namespace homcert::audit::earlier
