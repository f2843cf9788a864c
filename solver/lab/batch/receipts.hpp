// A part of a batch leaves a receipt for each row that the checker has verified, so that the run which joins the parts
// need not check them all again. A receipt holds while the row's sources, recipe and files are as they were.
// It shows a stale row for what it is, but is no signature: only `audit` believes nothing.
#pragma once

#include <map>

#include "solver/lab/batch/process.hpp"

namespace homcert::batch {

constexpr const char* receipts_folder = "receipts";  // within the work folder

// After the row's files are in place. Throws InputError.
void write_receipt(const Plan& plan, const Row& row, const Settings& settings, const Result& result);

// By their numbers, those rows of these companies whose receipts hold.
std::map<size_t, Result> receipted_results(const Plan& plan, const std::vector<Company>& companies,
                                           const Settings& settings, lab::Host& host, lab::WorkerLimits workers);

}  // namespace homcert::batch
