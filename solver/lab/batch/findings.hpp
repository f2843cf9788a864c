// What can be seen only across the rows of a batch. All of it follows from the summary alone.
#pragma once

#include <string>
#include <vector>

#include "solver/lab/batch/summary.hpp"

namespace homcert::batch {

struct Warning {
  std::string text;
  std::vector<size_t> rows;  // ascending
};

// Each distinct warning once: the checker's, and then those that compare rows.
std::vector<Warning> warnings_of(const Summary& summary);

// Which thresholds were chosen for each image, and their range. Empty if the recipe fixes them all.
std::string thresholds_note(const Summary& summary);

// For each marker, the median over the verified rows; the lower of the two, so that whole numbers stay whole.
std::vector<Level> median_thresholds(const Summary& summary);

}  // namespace homcert::batch
