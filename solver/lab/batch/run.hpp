// A batch, from a Request to its Result.
#pragma once

#include "solver/lab/batch/destination.hpp"
#include "solver/lab/batch/part.hpp"
#include "solver/lab/request.hpp"

namespace homcert::lab {

struct BatchResult {
  batch::Summary summary;
  Recipe recipe;       // with its region's path
  std::string folder;  // of the results, with its final slash
  batch::SetAside aside;
  Lines audit_arguments;  // with which homcert confirms them
  Lines unlisted;         // files that a manifest or a pattern passed over
};

// A row that fails is in the result. What would fail every row is thrown, before the output is touched.
BatchResult run_batch(const BatchRequest& request, Host& host);

// Works on the rows of one part, and writes no summary. The parts of one request may run at once, on several machines.
std::vector<batch::Result> run_batch_part(const BatchRequest& request, batch::Part part, Host& host);

// What follows the number of verified rows: warnings, comparisons, and the files that were written.
Lines closing_lines(const BatchResult& result);

Json result_json(const BatchResult& result);

}  // namespace homcert::lab
