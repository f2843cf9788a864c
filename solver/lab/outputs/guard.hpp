// The one rule for all outputs, which a run applies before its work:
//
//   1. An input of the run is never replaced, under any name or link. Nor is a source of a certificate that it reads.
//   2. Two outputs are not one file.
//   3. A file is replaced only if it is empty, or is of the output's own kind. Only this one can be lifted.
#pragma once

#include <deque>
#include <map>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "common/format/certificate.hpp"
#include "common/io/atomic_file.hpp"
#include "common/platform/files.hpp"
#include "solver/lab/outputs/kind.hpp"

namespace homcert::outputs {

// Its functions throw InputError, and change no file.
class Guard {
 public:
  // A folder among the inputs stands for its slices, and "-" for standard input. Empty names are passed over.
  Guard(std::vector<std::string> inputs, bool overwrite);

  // For a file that the run will write.
  void admit(const std::string& path, Kind kind);

  // For a name that the run may move, or replace without following a link.
  void spare(const std::string& path) const;

 private:
  void add_input(const std::string& path);
  void add_members_of_sets();
  void require_no_recorded_source(const std::string& path, const std::string& place);
  void require_no_input(const std::string& path, FileIdentity identity) const;
  void require_no_new_slice(const std::string& path, const std::string& place, Kind kind) const;

  std::vector<std::string> inputs_;
  bool overwrite_;
  bool has_members_ = false;
  std::optional<std::vector<Source>> recorded_;  // by the certificates among the inputs
  std::set<FileIdentity> read_, written_;
  std::map<FileIdentity, std::string> folders_;  // of slices
  std::set<std::string> new_places_;             // by name_key
};

// The path of a file in a folder of exports, which is made if it is not there. Throws InputError.
std::string place_in(const std::string& folder, const std::string& name);

// The outputs of one run. They appear together, or not at all.
class Files {
 public:
  Files(std::vector<std::string> inputs, bool overwrite) : guard_(std::move(inputs), overwrite) {}

  // Throws InputError unless the guard admits it, and it can be written. The file lives as long as this object.
  AtomicFile& add(const std::string& path, Kind kind) {
    guard_.admit(path, kind);
    return files_.emplace_back(path);
  }

  void commit() { commit_together(files_); }

 private:
  Guard guard_;
  std::deque<AtomicFile> files_;
};

}  // namespace homcert::outputs
