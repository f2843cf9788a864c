// Finds a certificate's sources by their hashes.
#pragma once

#include <map>
#include <mutex>
#include <string>
#include <vector>

#include "solver/lab/audit/file_names.hpp"
#include "solver/lab/audit/folder.hpp"

namespace homcert::audit {

// Threads may share one.
class Originals {
 public:
  explicit Originals(const std::string& path);

  // The file, folder of slices or set of files with this hash: of that name if there is one, and else of any.
  // Throws a Rejection if the name, or one that reads like it, belongs to something else,
  // and InputError if it is not there.
  const Entry& find(const std::string& name, const std::string& sha256) const;

  // Whether something bears this name, down to the folder that holds it.
  bool has_path(const std::string& name) const;

  const Folder& folder() const { return folder_; }

 private:
  std::vector<const Entry*> namesakes_of(const std::string& name) const;
  bool has_hash(const Entry& entry, const std::string& sha256) const;

  Folder folder_;
  std::multimap<std::string, const Entry*> by_last_part_;  // as it is read
  std::vector<const Entry*> in_order_;                     // of the search
  mutable std::mutex mutex_;
  mutable std::map<std::string, std::vector<std::string>> hashes_;  // by path
};

}  // namespace homcert::audit
