// Follows a certificate from its first complex to its claim (spec, section 6).
#pragma once

#include "checker/complexes/complexes.hpp"

namespace homcert::checker {

// "b1=3", "count=10..20", "count=10..", "b0=..5".
struct Expectation {
  static Expectation parse(const std::string& text);

  std::string text;
  std::optional<size_t> degree;  // of a Betti number; without one, the count
  uint64_t min = 0;
  uint64_t max = UINT64_MAX;
};

struct Options {
  std::vector<std::string> sources;
  std::optional<std::string> recipe;  // the path of the recipe that must have been used
  std::vector<Expectation> expectations;
  bool require_explicit = false;
  bool objects = false;
  size_t threads = 1;
  std::optional<uint64_t> max_work;  // without one, it follows the size of the file
  std::function<void(size_t step)> on_step;
};

struct VerifiedStep {
  StepKind kind;
  bool sweep;
  Cells cells;
  std::vector<std::string> checks;
  std::optional<size_t> exponent;
};

struct Verified {
  Head head;  // its sources, recipe and derived values are verified only if `files` has any
  Cells cells;
  std::vector<VerifiedStep> steps;
  std::vector<std::string> checks;  // those outside the steps
  Claim found;
  std::optional<std::vector<Object>> objects;  // when asked for
  std::vector<std::string> files;              // the file that was replayed for each source
  uint64_t work = 0;
};

// What the user may require beyond a true claim (spec, section 8).
void check_origin(const Options& options, Verified& verified);
void check_expectations(const Options& options, Verified& verified);

// Returns only if every check held. Otherwise throws Rejection, or another exception when the
// certificate could not be checked.
Verified verify(std::string_view file, const Options& options);

}  // namespace homcert::checker
