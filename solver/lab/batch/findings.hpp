// What can be seen only across the rows of a batch. All of it follows from the summary alone.
#pragma once

#include <string>
#include <vector>

#include "solver/lab/batch/summary.hpp"

namespace homcert::batch {

struct Warning {
  Message message;
  std::vector<size_t> rows = {};  // ascending
  bool is_omission = false;       // it tells what was left out, which may be for a good reason
};

// Those that `wording` has. They bear on the study as a whole, and stand beside its comparison.
std::vector<Warning> warnings_across_rows(const Summary& summary, const Wording& wording);

// One for each marker. None for a row that did not verify.
std::vector<Level> thresholds_used(const Result& result);

// How the thresholds came to differ between images, and their range. Empty if the same numbers were asked for in all.
Message thresholds_note(const Summary& summary);

// What the threshold was, such as "the same in all images: 70 for marker 1 and 80 for marker 2".
Message threshold_words(const Summary& summary);

// For each marker, over the verified ones among these rows: "70" or "26 to 79".
std::vector<Message> threshold_ranges(const Summary& summary, const std::vector<size_t>& rows);

// For each marker, the median over the verified rows; the lower of the two, so that whole numbers stay whole.
std::vector<Level> median_thresholds(const Summary& summary);

// Names the recipe's steps that a barcode leaves out. Empty if there are none.
Message left_out_note(const Summary& summary);
// Of a barcode with --max-degree or --stop-at; else empty.
Message shortened_note(const Summary& summary);

}  // namespace homcert::batch
