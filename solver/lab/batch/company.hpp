// Rows that come from the same files, as the series of a plate do, are worked on in company. Their files are then
// opened and hashed once, and once more by the checker, where each row by itself would cost the whole of them.
#pragma once

#include <functional>
#include <vector>

#include "solver/lab/batch/row.hpp"
#include "solver/lab/report/report.hpp"

namespace homcert::batch {

using Company = std::vector<size_t>;  // the numbers of its rows

// Each of these rows is in one. Those of one file are shared among so many workers.
std::vector<Company> companies_of(const std::vector<Row>& rows, const std::vector<size_t>& numbers, size_t workers);

// Calls finish(row) for each in turn. Before that it may have called ask(row) and had that question answered.
// If `ask` throws, the row is finished without.
void work_in_company(const Company& company, const std::function<report::Question&(size_t row)>& ask,
                     const std::function<void(size_t row)>& finish);

}  // namespace homcert::batch
