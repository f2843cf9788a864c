// The table and the page that sum up a batch. Both follow from a Summary alone, and hold no time, no order
// of completion and no place, so that an audit can make them again and compare the bytes.
#pragma once

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "solver/lab/batch/row.hpp"

namespace homcert::batch {

// In the output folder.
constexpr const char* table_name = "summary.csv";
constexpr const char* index_name = "index.html";

struct Summary {
  std::vector<Row> rows;
  std::vector<Result> results;  // one for each row
  Recipe recipe;                // without a region's path
  std::string shared_region;    // the name of the one region that all rows use, if they do
  bool reports = true;

  size_t verified() const;
  std::string scope_of(const std::vector<size_t>& some) const;  // one row's name, or "3 images"
  uint64_t series_of(size_t row) const { return rows[row].series != 0 ? rows[row].series : recipe.series; }
};

using Sink = std::function<void(std::string_view)>;

// These write a row at a time.
void write_table(const Summary& summary, const Sink& write);
void write_index(const Summary& summary, const Sink& write);
void write_plot(const Summary& summary, const Sink& write);  // inline SVG, for the index

}  // namespace homcert::batch
