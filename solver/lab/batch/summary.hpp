// The table and the page that sum up a batch. Neither holds a time or an order of completion, so
// the same images and recipe give the same bytes.
#pragma once

#include <string>
#include <vector>

#include "common/io/atomic_file.hpp"
#include "solver/lab/batch/row.hpp"

namespace homcert::batch {

struct Summary {
  const std::vector<Row>& rows;
  const std::vector<Result>& results;  // one for each row
  std::string recipe;                  // canonical JSON
  bool reports;

  size_t verified() const;
};

// These write a row at a time.
void write_table(const Summary& summary, AtomicFile& file);
void write_index(const Summary& summary, AtomicFile& file);
void write_plot(const Summary& summary, AtomicFile& file);  // inline SVG, for the index

}  // namespace homcert::batch
