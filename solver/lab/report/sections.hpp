// The record of a report. Each add_ function adds the members for one part of report.html.
#pragma once

#include <vector>

#include "common/recipe/segmentation.hpp"
#include "solver/lab/pages/edition.hpp"
#include "solver/lab/report/levels.hpp"
#include "solver/lab/report/report.hpp"

namespace homcert::report {

// With those of the verdict's warnings that `wording` has.
pages::Page report_page(const Verdict& verdict, const Places& places, const Wording& wording, unsigned threads);

// `expectations` are more words for the checker's command.
void add_commands(Json& record, const Verdict& verdict, const Places& places,
                  const std::vector<std::string>& expectations);

// Without replayed sources the segmentation has no markers, and the mask alone is shown.
void add_pictures(pages::Page& page, const Verdict& verdict, const Subject& subject, const Segmentation& segmentation,
                  size_t threads);

// The markers, and each step that the recipe takes on them.
void add_method(Json& record, const Verdict& verdict, const Segmentation& segmentation);

void add_histogram(Json& record, const std::vector<Object>& objects);

// Adds nothing when no marker has a threshold to vary.
void add_nearby_counts(Json& record, const Segmentation& segmentation, uint64_t count);

}  // namespace homcert::report
