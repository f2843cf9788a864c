// Each of these adds the members for one part of barcode.html. All figures follow from the bars in the verdict.
#pragma once

#include "common/recipe/segmentation.hpp"
#include "solver/lab/report/axis.hpp"
#include "solver/lab/report/report.hpp"

namespace homcert::report {

// What the levels mean, and which of them the charts show.
struct Scale {
  Axis axis;
  std::optional<Level> mark;  // the recipe's threshold, or 100; among distances 0, which is the mask
  bool percent = false;       // of several markers' thresholds
  bool trimmed = false;       // some bars are born or die beyond the axis
};

// `derived` is that of a replayed verdict, or empty.
Scale scale_of(const VerifiedBarcode& barcode, std::string_view derived);

// A barcode of distances as its charts show it: each level is a length, with the level's sign.
VerifiedBarcode in_lengths(VerifiedBarcode barcode, double pixel_side);

// "Objects", "Holes", or "Degree 3".
Message degree_name(const VerifiedBarcode& barcode, size_t degree);

// The count of peaks, and the numbers of bars.
void add_bars(Json& record, const Verdict& verdict);

// curve.html: the Betti numbers against the threshold, as charts and as a table.
void add_curves(Json& section, Json& drawing, const VerifiedBarcode& barcode, const Scale& scale);

// The checker's flags that require one row of that table.
std::vector<std::string> curve_expectation(const VerifiedBarcode& barcode, const Scale& scale);

void add_diagrams(Json& record, const VerifiedBarcode& barcode, const Scale& scale);

// The levels of a filtered image, to show in place of sources that were not given.
Marker levels_as_marker(const Subject& subject);

}  // namespace homcert::report
