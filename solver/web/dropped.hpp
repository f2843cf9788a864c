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
  std::vector<std::string> originals;  // all other files that could be
  std::vector<std::string> others;     // pages, zip files and hidden files, which no check covers
  std::vector<std::string> faults;     // of the zip files that may hold results, and cannot be unpacked

  bool has_results() const { return !faults.empty() || !batches.empty() || !reports.empty() || !certificates.empty(); }
  std::string path_of(const std::string& name) const { return name.empty() ? folder : folder + '/' + name; }
};

// First unpacks, in its place, each zip file that was given by itself or that may hold results. Throws InputError.
Dropped sort_dropped(const std::string& folder);

}  // namespace homcert::web
