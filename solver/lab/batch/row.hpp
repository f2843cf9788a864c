// A row of a batch: one image, or the markers of one image, and what became of it.
#pragma once

#include <string>
#include <utility>
#include <vector>

namespace homcert::batch {

struct Row {
  std::string name;
  std::string group;
  std::vector<std::string> files;  // in the order of the markers
  std::string region;
  std::string problem;  // why the row cannot be tried
  std::string stem;     // names its certificate and report
};

struct Plan {
  std::string base;  // the folder, with its final slash, to which the rows' paths are relative
  std::vector<Row> rows;
  std::vector<std::string> notes;  // what was left out or assumed

  std::string path_of(const std::string& file) const { return file.starts_with('/') ? file : base + file; }
};

// Unless the checker verified the row, it has only a verdict and a message.
struct Result {
  std::string verdict = "failed";  // or the checker's: "verified", "rejected", "unchecked"
  std::string message;             // the cause of a failure, or else any warnings
  std::string count;
  std::string density, density_unit;
  std::string extent;  // the length, area or volume by which the count was divided
  std::string thresholds;
  std::string sha256;  // of the certificate
  std::string work;    // "solved" or "reused"

  bool verified() const { return verdict == "verified"; }
};

inline Result failure(std::string message, std::string verdict = "failed") {
  return {std::move(verdict), std::move(message)};
}

// Relative to the output folder.
inline std::string certificate_file(const Row& row) { return "certificates/" + row.stem + ".hcert"; }
inline std::string report_file(const Row& row) { return "reports/" + row.stem + ".html"; }

}  // namespace homcert::batch
