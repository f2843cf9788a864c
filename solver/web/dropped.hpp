// Sorts the files that the user has given the page, which come in no order and with no roles.
#pragma once

#include <string>
#include <vector>

namespace homcert::web {

// Names are from the folder that holds them all.
struct Dropped {
  std::string folder;
  std::vector<std::string> batches, reports, certificates;  // the results, without what lies in a batch
  std::vector<std::string> recipes;
  std::vector<std::string> other_pages;  // no audit covers these
  std::vector<std::string> originals;    // all other files that are not hidden

  bool has_results() const { return !batches.empty() || !reports.empty() || !certificates.empty(); }
  std::string path_of(const std::string& name) const { return name.empty() ? folder : folder + '/' + name; }
};

// First unpacks each zip file that was given by itself, beside it. Throws InputError or LimitError.
Dropped sort_dropped(const std::string& folder);

}  // namespace homcert::web
