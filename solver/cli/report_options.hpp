// The files that can be made from a verified certificate, for each command that offers them.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/io/atomic_file.hpp"
#include "solver/cli/command.hpp"
#include "solver/lab/report/report.hpp"

namespace homcert::cli {

class ReportOptions {
 public:
  // They point into this object. `report_flag` names the option for the report itself.
  std::vector<Option> options(const std::string& report_flag);

  bool wanted() const { return report_ || objects_ || labels_; }

  // Before any work: throws InputError unless each file can be written, and harms none of `inputs`
  // nor of `other_outputs`.
  void open(const std::vector<std::string>& inputs, std::vector<std::string> other_outputs = {});

  // As report::verify. With `json`, a verdict other than "verified" is printed before it is thrown.
  static report::Verdict verify(const report::Check& check, bool json);

  // Makes all the files, and only then puts them in place.
  void write(const report::Verdict& verdict, unsigned threads);

  // The verdict, and what was written.
  void print(const report::Verdict& verdict) const;

 private:
  std::optional<std::string> report_, objects_, labels_;
  std::optional<AtomicFile> report_file_, objects_file_, labels_file_;
};

}  // namespace homcert::cli
