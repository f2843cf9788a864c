// Reports and exports. Each is made from a Verdict, and only the real homcert-check gives one.
// All of this is safe to call from several threads.
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "common/format/certificate.hpp"
#include "common/wording/message.hpp"
#include "solver/lab/host/host.hpp"

namespace homcert {
struct Inputs;
}

namespace homcert::report {

// A row of the checker's table. Coordinates are x, y, z, as pixel indices from 0.
struct Object {
  uint64_t size = 0;
  std::array<double, 3> centroid{};
  std::array<uint64_t, 3> min{}, max{};
  bool counted = false;
};

using PixelPlace = std::array<uint32_t, 3>;  // x, y, z

// A bar as the checker lists it.
struct ListedBar {
  Level birth = 0;
  std::optional<Level> death;
  PixelPlace born{}, dies{};  // only of an image, and only if they were asked for
};

struct VerifiedBarcode {
  bool descending = false;
  size_t dimension = 0;               // of the image; 0 for other complexes
  std::vector<uint64_t> sizes;        // the number of bars of each degree
  std::vector<std::string> left_out;  // the recipe's keys that no bar reflects
  std::optional<Level> prominence, stop_at = {};
  std::optional<uint64_t> max_degree = {};
  // These two are empty unless the check asked for objects.
  std::vector<std::vector<ListedBar>> bars;
  std::vector<ListedBar> peaks;  // those that are counted; they have no `dies`

  // An image has no bar in its top degree.
  size_t degrees() const { return dimension == 0 ? sizes.size() : std::min(dimension, sizes.size()); }
};

struct CheckedStep {
  std::string kind;
  Cells cells;
  std::vector<std::string> checks;
};

struct Check {
  std::string name;                    // the certificate's path, for messages; never opened
  std::vector<std::string> sources;    // each becomes a --source
  std::vector<std::string> arguments;  // more for the checker, such as {"--threads", "1"}
  bool objects = true;                 // --objects, without which there is no report or export
  std::string region;                  // --region, unless it is empty
  bool bar_pixels = false;             // with `objects`, also where each bar is born and dies
  lab::Checker checker = {};
  std::string recipe = {};  // the path of one that is required, unless it is empty
};

struct Question {
  std::string certificate;
  Check check;
  std::string answer = {};  // the checker's line, if it has verified the certificate together with others
};

// A verdict of "verified", with what it is about.
struct Verdict {
  Check check;
  std::string certificate;  // the very bytes that were checked
  std::string json;         // as the checker printed it, but without the lists of objects and bars

  std::string checker_version;
  std::string ring;
  Cells cells;  // of the first complex
  std::vector<CheckedStep> steps;
  std::vector<std::string> checks;  // those outside the steps
  std::vector<uint64_t> betti;
  std::vector<std::vector<Integer>> torsion;
  std::optional<uint64_t> count;  // images only: of objects, or of a barcode's peaks
  std::vector<Object> objects;    // in the order of their first pixels

  std::optional<VerifiedBarcode> barcode;  // then there are no Betti numbers and no objects
  std::shared_ptr<const Verdict> curve;    // see add_barcode_of

  // The rest is empty unless the sources were replayed.
  bool replayed = false;
  std::vector<Source> sources;  // each named by the path that was given
  std::string recipe, derived;  // JSON objects, as text; densities() takes `derived`
  std::vector<Message> warnings;
  std::vector<uint64_t> puncta;    // of each marker, or none
  std::optional<uint64_t> chance;  // the count with the last marker moved
  uint64_t chance_shift = 0;       // by this many pixels
  std::vector<double> pixel_size;  // x, y[, z] in micrometres, where known and credible
};

// Gives the bytes to homcert-check on its standard input. Throws Rejection if that rejects them,
// and InputError if it cannot check them. Their Message has the checker's own JSON as "verdict", if it gave one.
Verdict verify(std::string certificate, const Check& check);
Verdict verify(Question question);

// One run of the checker, which then hashes their sources once. None gets an answer unless all are verified, and
// differ only in their certificates and recipes.
void answer_together(const std::vector<Question*>& questions);

// Lets the report of a replayed count show the curve of this barcode. It is verified against the same files, and
// must have the same recipe. Throws as verify does.
void add_barcode_of(Verdict& count, std::string certificate, const std::string& name);

// What was verified, in the form that describe() takes.
Claim verified_claim(const Verdict& verdict, const Head& head);

// The certificate's head. Its sources, recipe and derived values are verified only if replayed.
Head read_head(const Verdict& verdict);

// The sources of a replayed verdict, read again and matched by hash.
Inputs read_sources(const Verdict& verdict, const Head& head, unsigned threads);

// Where a report says that its files are, as seen from its own folder.
struct Places {
  std::string report, certificate;
  std::vector<std::string> sources;  // one for each of the verdict's
  std::string originals;             // a folder that holds them, or their targets if they are links
};

// For a report that is to be written at this path, about the certificate at that one.
Places places_of(const Verdict& verdict, const std::string& report, const std::string& certificate);

// These return a file's bytes, and throw InputError or LimitError.

// Reads the sources again for the pictures. `threads` == 1 starts no thread.
std::string report_html(const Verdict& verdict, const Places& places, unsigned threads);

// One row for each counted object, numbered from 1. Reads the sources again for the intensities.
// The objects of a barcode are its peaks, here and in the labels, where each has one pixel.
std::string objects_csv(const Verdict& verdict);

// One row for each bar. The check must have asked for `bar_pixels`.
std::string bars_csv(const Verdict& verdict);

// An ImageJ TIFF in which each counted object has its number, and all else is 0.
std::string labels_tiff(const Verdict& verdict);

}  // namespace homcert::report
