// What a batch leaves for an audit: all that its summary needs besides the checker's verdicts.
//
// To make the summary again, read the record. For each row that it calls verified, check certificate_file(row)
// under recipe_for(recipe, row), against the files whose hashes the result lists, and replace the result by
// result_of(verdict). Then call write_table and write_index.
#pragma once

#include <string_view>

#include "solver/lab/batch/summary.hpp"

namespace homcert::batch {

constexpr const char* record_name = "batch.json";

void write_record(const Summary& summary, const Sink& write);

// A verified result has only its verdict and its sources' hashes, and these are only claims. Each stem is a plain
// name, and where the region is shared all rows have the same. Throws InputError.
Summary read_record(std::string_view bytes);

}  // namespace homcert::batch
