// Confirms a report or a batch folder. Nothing in them is believed: the certificates go to the real checker, every
// page and table is made again from its verdicts, and the two are compared whole.
#pragma once

#include <cstdint>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "solver/lab/batch/findings.hpp"
#include "solver/lab/host/host.hpp"

namespace homcert::audit {

// All text here may come from a stranger.
struct Remark {
  std::string file;  // empty if it is about the whole
  std::string text;
};

struct FoundSource {
  std::string name;  // as the page or the batch has it
  std::string path;  // within the folder of sources
  std::string sha256, role;
};

// Where the proof in Coq starts, in the terms of homcert-proved-check's verdict.
struct ProofStart {
  std::string place;
  std::vector<std::string> before;  // the keys of the recipe whose work it takes as given
  std::string why_not_earlier;      // if it does not start at the planes of an image
};

// A certificate that the checker verified against its originals.
struct Confirmed {
  std::string name;
  std::optional<uint64_t> count;
  std::vector<uint64_t> betti;
  std::vector<uint64_t> bars;  // of each degree, if it is a barcode; then the count is of peaks
  std::string ring, recipe, certificate_sha256;
  std::vector<FoundSource> sources;
  std::function<std::string()> read_certificate;
  std::shared_ptr<Confirmed> curve = {};  // which was verified too
  std::string group = {};
  std::vector<std::string> originals = {};  // the paths at which its sources were found
  std::string derived = {};                 // as replay found it
  std::optional<ProofStart> proof = {};
};

// What a batch amounts to, worked out from the verified counts.
struct Study {
  std::vector<std::string> lines;
  std::vector<batch::Warning> doubts;
  Json groups = Json::object(), comparisons = Json::array();
  std::vector<std::string> row_names = {};
};

struct Findings {
  std::vector<Remark> differences;
  std::vector<Remark> obstacles;  // what could not be checked
  std::vector<Remark> notes;      // what an auditor should know, though it is no fault of the pages
  std::vector<Confirmed> results;
  std::vector<std::string> compared;  // the files that were made again and found to be the same
  std::vector<std::string> limits;    // what no audit of this can confirm
  bool lacks_template = false;        // of the target's page. Then `results` still has the true figures
  std::optional<Study> study;

  void add(const Findings& more);

  // 0 verified, 1 rejected, 2 unchecked. A difference is certain, so it outranks an obstacle.
  int exit_code() const {
    if (!differences.empty()) return 1;
    return obstacles.empty() && !results.empty() && !compared.empty() ? 0 : 2;
  }
};

using OnRows = std::function<void(double share)>;

struct Request {
  std::string target, sources;
  std::optional<std::string> recipe, manifest;  // the auditor's own files, which say what was registered
  std::optional<uint64_t> project_every;        // likewise
  unsigned threads = 0;
};

// What goes wrong is among the findings, and is not thrown.
// Any thread may call `on_rows`, with the share of a batch that is done.
Findings audit(const Request& request, const lab::Checker& checker, const OnRows& on_rows = {});

// Gives each result's certificate and its replayed planes to homcert-proved-check. Adds where each proof starts, or
// what that checker does not confirm.
void prove(Findings& findings, const lab::Checker& checker, unsigned threads);

}  // namespace homcert::audit
