// A row of a batch: one image, or the markers of one image, and what became of it.
#pragma once

#include <cstdint>
#include <string>
#include <utility>
#include <vector>

#include "common/format/printable.hpp"
#include "common/io/paths.hpp"
#include "common/recipe/recipe.hpp"

namespace homcert::batch {

struct Row {
  std::string name;
  std::string group;
  std::vector<std::string> files;  // in the order of the markers, and then any for the gates
  std::string region;
  Message problem;      // why the row cannot be tried
  std::string stem;     // names its certificate and report
  uint64_t series = 0;  // counted from 1; 0 leaves it to the recipe
  std::string points;   // the file of marked synapses, for `tune`; a batch ignores it
  std::string animal;
  std::vector<Threshold> thresholds;       // in place of the recipe's, unless there are none
  std::optional<SliceRange> z_range = {};  // likewise
};

struct Plan {
  std::string base;  // the folder, with its final slash, to which the rows' paths are relative
  std::vector<Row> rows;
  std::vector<std::string> notes;                    // what was left out or assumed
  bool lists_thresholds = false;                     // the manifest has columns for them
  bool lists_within = false, lists_outside = false;  // and for these files

  // With a file for each gate that the manifest has a column for.
  Recipe completed(Recipe recipe) const {
    for (const auto& [is_listed, gate] : {std::pair(lists_within, &recipe.within), {lists_outside, &recipe.outside}}) {
      if (is_listed) *gate = {.is_file = true, .threshold = gate->threshold, .margin = gate->margin};
    }
    return recipe;
  }

  std::string path_of(const std::string& file) const { return is_absolute(file) ? file : base + file; }

  std::vector<size_t> usable_rows() const {
    std::vector<size_t> numbers;
    for (size_t number = 0; number < rows.size(); ++number) {
      if (rows[number].problem.empty()) numbers.push_back(number);
    }
    return numbers;
  }
};

// A marker's file.
struct Original {
  std::string sha256;
  std::string sample_type;  // such as "8-bit unsigned"; read only where a threshold or a prominence is fixed
  bool operator==(const Original&) const = default;
};

// How much of its files a row's count is about.
struct Coverage {
  std::string pixels_sha256;  // of the markers, however their files were saved
  std::string series_name;
  std::vector<std::string> members;                       // the names of the files in its OME-TIFF sets
  uint64_t series = 1, frames = 1, slices = 1, rois = 0;  // in the files
  uint64_t slices_counted = 1, rois_counted = 0;
  uint64_t acquisition = 1;  // as in ImageInfo
};

struct RoiResult {
  std::string name;
  std::string count;
  std::string density, density_unit, extent;  // as in a Result
};

// Unless the checker verified the row, it has only a verdict and a message.
struct Result {
  std::string verdict = "failed";     // or the checker's: "verified", "rejected", "unchecked"
  std::string message;                // the cause of a failure
  std::string count;                  // of objects or peaks; empty for a barcode without a prominence
  std::string density, density_unit;  // "per 100 um", "per 100 um2" or "per 100 um3"; empty without a pixel size
  std::string extent;                 // the length, area or volume by which the count was divided
  std::string pixels;                 // in the region, or in the whole image
  std::string chance;
  std::string thresholds;
  std::string sha256;  // of the certificate
  std::string work;    // "solved" or "reused"
  std::string region_sha256;
  std::vector<Original> originals;
  std::vector<std::string> puncta;  // of each marker
  std::vector<std::string> bars;    // of each degree, if it is a barcode
  std::vector<RoiResult> rois;
  std::vector<Message> warnings;
  Message cause;  // of which `message` is the sentence
  Coverage coverage;
  std::string circle_pairs;
  std::vector<std::string> other_counts;  // at each of threshold_percents, if they were asked for

  bool verified() const { return verdict == "verified"; }
};

inline Result failure(const Message& cause, std::string verdict = "failed") {
  Result result{std::move(verdict), printable(say(cause))};
  result.cause = cause;
  return result;
}

// The recipe under which a row is solved and checked.
inline Recipe recipe_for(Recipe recipe, const Row& row) {
  if (row.series != 0) recipe.series = row.series;
  if (!row.thresholds.empty()) recipe.thresholds = row.thresholds;
  if (row.z_range) recipe.z_range = row.z_range;
  return recipe;
}

// Relative to the output folder.
constexpr const char* aside_name = "set-aside";
constexpr const char* pinned_folder = "pinned";
inline std::string recipe_file(const Row& row) {
  if (!row.thresholds.empty() || row.z_range) return "pinned/" + row.stem + ".json";
  return row.series == 0 ? "pinned/recipe.json" : "pinned/series-" + std::to_string(row.series) + ".json";
}
inline std::string certificate_file(const Row& row) { return "certificates/" + row.stem + ".hcert"; }
inline std::string report_file(const Row& row) { return "reports/" + row.stem + ".html"; }
inline std::string objects_file(const Row& row) { return "objects/" + row.stem + ".csv"; }
inline std::string bars_file(const Row& row) { return "bars/" + row.stem + ".csv"; }
inline std::string labels_file(const Row& row) { return "labels/" + row.stem + ".tif"; }

}  // namespace homcert::batch
