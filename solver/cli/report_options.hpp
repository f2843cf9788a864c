// The files that can be made from a verified certificate, for each command that offers them.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "solver/cli/command.hpp"
#include "solver/lab/outputs/guard.hpp"
#include "solver/lab/report/report.hpp"

namespace homcert::cli {

class ReportOptions {
 public:
  // They point into this object. `report_flag` names the option for the report itself.
  std::vector<Option> options(const std::string& report_flag);

  Option bars_option();  // for the commands that meet barcodes

  bool wanted() const { return report_ || objects_ || labels_ || bars_; }
  bool wants_report() const { return report_.has_value(); }
  bool wants_objects() const { return objects_ || labels_; }

  // Before any work. `files` must outlive this object's write().
  void open(outputs::Files& files);

  // As report::verify. With `json`, a verdict other than "verified" is printed before it is thrown.
  report::Verdict verify(std::string certificate, report::Check check, bool json) const;

  void write(const report::Verdict& verdict, unsigned threads) const;

  // The verdict, and what was written.
  void print(const report::Verdict& verdict) const;

 private:
  std::optional<std::string> report_, objects_, labels_, bars_;
  AtomicFile *report_file_ = nullptr, *objects_file_ = nullptr, *labels_file_ = nullptr, *bars_file_ = nullptr;
};

}  // namespace homcert::cli
