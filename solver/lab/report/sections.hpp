// Each of these sets the fields of one part of page.html.
#pragma once

#include <vector>

#include "common/recipe/segmentation.hpp"
#include "solver/lab/report/fields.hpp"
#include "solver/lab/report/levels.hpp"
#include "solver/lab/report/report.hpp"

namespace homcert::report {

// Without replayed sources the segmentation has no markers, and the mask alone is shown.
void add_pictures(Fields& page, const Verdict& verdict, const Subject& subject, const Segmentation& segmentation,
                  size_t threads);

void add_histogram(Fields& page, const std::vector<Object>& objects);

// Adds nothing when no marker has a threshold to vary.
void add_nearby_counts(Fields& page, const Segmentation& segmentation, const Head& head, uint64_t count,
                       size_t threads);

}  // namespace homcert::report
