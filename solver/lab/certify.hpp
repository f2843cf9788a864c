// From files to a certificate: all that `solve`, `synapses` and a row of a batch share.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "common/io/writer.hpp"
#include "common/recipe/prepare.hpp"
#include "solver/homology/reduce.hpp"

namespace homcert::solver {

struct Job {
  std::vector<std::string> inputs;  // source files, or one certificate to solve again
  Form form = Form::compressed;
  Recipe recipe;
  bool colocalize = false;
  std::optional<uint64_t> modulus;  // by default 2, or that of the certificate
  Options options;
  std::optional<uint64_t> max_work;  // for reading such a certificate
  std::function<void(const std::string&)> on_stage;
};

struct StepSummary {
  StepKind kind;
  Cells cells;
  uint64_t entries;
};

struct Outcome : Prepared {
  Claim claim;
  std::vector<StepSummary> steps;
  std::vector<std::string> source_paths;  // what the checker needs as --source
};

// Another thread may call `sink`, until this returns.
Outcome certify(const Job& job, const ByteSink& sink);

}  // namespace homcert::solver
