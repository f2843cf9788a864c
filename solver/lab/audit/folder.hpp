// All that an audit may open in a folder. A path from a page or a table is looked up here, and never opened itself.
#pragma once

#include <cstdint>
#include <map>
#include <set>
#include <string>

namespace homcert::audit {

// A regular file or a folder.
struct Entry {
  std::string name;  // from the top folder, such as "control/a.tif"; that of the top folder is its own
  std::string path;  // to open
  bool is_folder = false;
  uint64_t bytes = 0;         // of a folder, those of the files directly in it
  bool near_way_out = false;  // it lies beside a link to a file outside, or is a folder that holds one
};

class Folder {
 public:
  // Pipes, devices and links that lead outside are left out. Throws InputError.
  explicit Folder(const std::string& path);

  const std::string& path() const { return path_; }
  const std::map<std::string, Entry>& entries() const { return entries_; }  // by name; the top folder is at ""
  const std::set<std::string>& left_out() const { return left_out_; }

  bool has_file(const std::string& name) const { return entries_.contains(name) && !entries_.at(name).is_folder; }
  // These throw InputError if it has no such file.
  const std::string& path_of(const std::string& name) const;
  std::string read(const std::string& name) const;

 private:
  void list(const std::string& name, const std::string& real_top);

  std::string path_;
  std::map<std::string, Entry> entries_;
  std::set<std::string> left_out_;
};

}  // namespace homcert::audit
