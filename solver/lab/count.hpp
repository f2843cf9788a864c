// One count, from a Request to its Result. The command line, a batch's rows, the view and Python all come this way.
#pragma once

#include "solver/lab/certify.hpp"
#include "solver/lab/outputs/kind.hpp"
#include "solver/lab/report/report.hpp"

namespace homcert::lab {

struct CountResult {
  std::string name;  // the certificate's
  Recipe recipe = {};
  std::optional<Outcome> claim = {};            // the solver's, unless the certificate was stored
  std::optional<report::Verdict> verdict = {};  // the checker's, which stands in place of that
  Lines check_arguments = {};                   // with which anyone can check the certificate's file

  std::vector<Message> warnings() const;
  std::vector<Level> thresholds() const;  // those that the recipe found
};

// The first half of a count, for a caller who has the checker answer many questions at once.
struct Unverified {
  CountResult result;
  report::Question question;
};
Unverified solve_or_read(const CountRequest& request, Host& host, const ByteSink& sink = {});

// These throw a Rejection or an InputError, as report::verify does, unless a wanted verdict is "verified".

// Writes no file. A new certificate goes to the sink, if there is one.
CountResult count(const CountRequest& request, Host& host, const ByteSink& sink = {});

// Writes the request's outputs, under the rule for outputs: all of them, or none.
CountResult count_and_save(CountRequest request, Host& host);

// The bytes of a table of objects or bars, of the labels, or of a report that lies at these places.
std::string export_of(outputs::Kind kind, const report::Verdict& verdict, const report::Places& places, size_t threads);

// The verdict as the checker gives it, or else the claim with the same keys; and the notes and warnings.
Json result_json(const CountResult& result);

}  // namespace homcert::lab
