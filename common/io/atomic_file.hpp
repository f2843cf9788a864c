#pragma once

#include <deque>
#include <string>
#include <string_view>

#include "common/platform/open_file.hpp"
#include "common/platform/signals.hpp"

namespace homcert {

// A file that appears whole or not at all, and replaces an old one only then. Every failure is an
// InputError that names the file and the cause.
class AtomicFile {
 public:
  explicit AtomicFile(std::string path);
  AtomicFile(const AtomicFile&) = delete;
  AtomicFile& operator=(const AtomicFile&) = delete;
  ~AtomicFile();

  void write(std::string_view bytes);
  // Ends the writing, and puts the bytes under a hidden name beside the file's own, which it returns.
  const std::string& stage();
  void commit();

 private:
  void take_temporary_name();
  [[noreturn]] void fail() const;

  std::string path_;       // as the user gave it
  std::string target_;     // after links; empty for a device or pipe, which is written in place
  std::string temporary_;  // empty while the file has no name
  std::string held_;       // all the bytes, where the file system has no nameless files
  OpenFile file_;
  bool replaces_ = false, is_staged_ = false;
  unsigned permissions_ = 0666;
};

void write_file_atomically(const std::string& path, std::string_view bytes);

// All that can fail for lack of room comes first, and no Ctrl-C comes between the files.
void commit_together(std::deque<AtomicFile>& files);

// Throws InputError if another program has it open, and so keeps it from being replaced.
void require_not_in_use(const std::string& path);

// Whether an AtomicFile of a killed process could have left a file of this name.
bool is_staged_name(std::string_view name);

}  // namespace homcert
