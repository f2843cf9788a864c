// What a front end asks of the application. An empty path is one that was not given.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "common/format/certificate.hpp"
#include "common/recipe/inputs.hpp"
#include "solver/homology/options.hpp"
#include "solver/lab/checker_limits.hpp"

namespace homcert::lab {

struct Request {
  std::vector<std::string> inputs;
  RecipeChoice recipe = {};
  solver::Options solving = {};
  solver::CheckerLimits limits = {};
  bool overwrite = false;
};

struct RecipeSaving {
  std::optional<std::string> path = {};
  bool fix_thresholds = false;  // as the numbers that were found
};

// Solves its inputs, or takes a `stored` certificate of them. Only a verified certificate has the last four outputs.
struct CountRequest : Request {
  bool colocalize = false;               // demand two or three markers
  std::optional<std::string> ring = {};  // by default Z2, or that of a certificate that is solved again
  bool curve = false;                    // also certify the barcode, for the report to show

  std::optional<std::string> stored = {}, stored_curve = {};
  std::string stored_region = {};

  bool verify = false;             // also if no output needs that
  std::string pinned_recipe = {};  // a file, which the checker is to require

  std::optional<std::string> certificate = {}, report = {}, objects = {}, labels = {}, bars = {};
  RecipeSaving saving = {};

  // What a caller in the same process has in place of `inputs`.
  std::function<Inputs(const Recipe&)> read_sources = {};
  std::function<Subject()> complex = {};

  bool has_exports() const { return report || objects || labels || bars; }
};

// Its one input is a folder or a manifest.
struct BatchRequest : Request {
  std::string output = {};
  std::optional<std::string> pattern = {};
  std::vector<std::string> excluded = {};
  bool own_regions = false, same_region = false;
  std::string reference = {};
  bool reports = true, objects = false, labels = false, bars = false;
  std::optional<uint64_t> project_every = {};
  bool sensitivity = true;  // where groups are compared, also count at other thresholds
  RecipeSaving saving = {};
  bool joins_parts = false;  // and takes their receipts
};

// Without `points`, its one input is a manifest that names them.
struct TuneRequest : Request {
  std::optional<std::string> points = {}, points_unit = {}, tolerance = {};
  std::optional<uint64_t> counter = {};
  std::string output = {};
  std::optional<std::string> report = {};
  std::optional<std::string> current = {};  // the file of a recipe that the fit must beat
  std::string scratch = {};                 // a folder of the caller's, which messages leave out of its files' names
};

// As a worker takes them: {"count": {...}}, with the members above. Text that is not ASCII is a list of its bytes.
Json request_json(CountRequest request);
Json request_json(BatchRequest request);
CountRequest count_request_in(const Json& members);
BatchRequest batch_request_in(const Json& members);
TuneRequest tune_request_in(const Json& members);

}  // namespace homcert::lab
