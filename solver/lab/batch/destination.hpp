// How a batch's files reach its output folder.
//
// Where that holds earlier results, the rows are worked in a hidden folder within it, and all is moved into place at
// the end. So a run that is stopped, or that verifies nothing, leaves those results whole. What a run does not replace
// by its like, it sets aside. The parts of a batch on a cluster always work in that hidden folder.
#pragma once

#include "solver/lab/batch/process.hpp"
#include "solver/lab/batch/summary.hpp"
#include "solver/lab/outputs/guard.hpp"

namespace homcert::batch {

// These throw InputError.

// Holds all that the batch may write, or move, against the rule for outputs.
void admit_outputs(const Plan& plan, const Settings& settings, outputs::Guard& guard);

// For a part: sets settings.work, and makes its folders. Others work there too, so nothing is cleared away.
void share_work_folder(Settings& settings);

struct SetAside {
  std::string folder;              // with its final slash
  std::vector<std::string> files;  // within that
};

class Destination {
 public:
  // Sets settings.work, and makes its folders. The caller holds the output folder's lock.
  explicit Destination(Settings& settings);

  bool has_earlier_results() const { return has_earlier_results_; }

  // Where there are earlier results: leaves the folder as this run found it.
  void abandon() const;

  // Writes the summary, and puts the files of its verified rows in place.
  SetAside publish(const Summary& summary) const;

 private:
  std::vector<std::string> outdated_files(const Summary& summary) const;
  std::vector<std::string> new_files(const Summary& summary) const;  // in the order in which they appear
  SetAside set_aside(const std::vector<std::string>& files) const;
  void move_into_place(const Summary& summary) const;

  const Settings& settings_;
  bool has_earlier_results_;
  bool resumes_work_;  // of a run that was stopped, or of the parts
};

}  // namespace homcert::batch
