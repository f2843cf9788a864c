// Follows a certificate from its first complex to its claim (spec, section 6), and gives the
// verdict (section 8).
#pragma once

#include <variant>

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

struct InMemory;

struct Options {
  std::vector<std::string> sources;
  std::optional<std::string> recipe;  // the path of the recipe that must have been used
  std::optional<std::string> region;  // the path of the file that must be the region
  // What the caller of a library gives in place of those files.
  const InMemory* in_memory = nullptr;
  std::optional<std::string> ring;
  std::vector<Expectation> expectations;
  bool require_explicit = false;
  bool objects = false;
  bool bars = false;              // require a barcode, and list its bars
  std::optional<std::string> at;  // require a barcode, and give its Betti numbers at this threshold
  bool is_one_of_many = false;    // then the sources are hashed once for all
  size_t threads = 1;
  bool quick_paths = true;           // see Context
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
  std::vector<std::string> remarks;            // the figures of the replay, in words
  std::vector<std::string> warnings;
  std::string densities = "{}";  // as JSON
  uint64_t work = 0;

  // Of a barcode, whose `found` has Betti numbers only if they were asked for at a threshold.
  std::optional<Level> at;
  bool lists_bars = false;
  Barcode places;  // with `objects`, of an image: the pixels where each bar is born and dies
};

// What follows from verified bars (spec, section 11.7).
bool is_prominent(const Head& head, Bar bar);
void read_bars(const Options& options, Verified& verified);
// The order in which bars are listed: the earliest first, and among those the longest.
std::vector<size_t> in_order(const std::vector<Bar>& bars);
// In that order, "[7,2]" or "[7,null]" for each bar of a degree.
std::vector<std::string> bar_texts(const Verified& verified, size_t degree);

// What the user may require beyond a true claim (spec, section 8).
void check_ring(const Options& options, Verified& verified);
void check_kind(const Options& options, const Verified& verified);
void check_origin(const Options& options, Verified& verified);
void check_expectations(const Options& options, Verified& verified);

// Fills in `remarks`, `warnings` and `densities`, if the sources were replayed.
void add_remarks(Verified& verified);

// Returns only if every check held. Otherwise throws Rejection, or another exception when the
// certificate could not be checked.
Verified verify(std::string_view file, const Options& options);

struct Unchecked : Failure {
  using Failure::Failure;
};

Unchecked out_of_memory();

// The index of the alternative is the exit code.
using Verdict = std::variant<Verified, Rejection, Unchecked>;

// Runs `attempt`, and turns whatever it throws into a verdict.
Verdict judge(const std::function<Verified()>& attempt);

// Appends those of "objects", "bars" and "bar_pixels" that were asked for, each with its comma.
void add_long_lists(const Verified& verified, std::string& json);

// `name` is the certificate's, as the user gave it; empty when there is none.
std::string verdict_json(const std::string& name, const Verdict& verdict);
std::string verdict_text(const std::string& name, const Verdict& verdict);

}  // namespace homcert::checker
