#pragma once

#include <sys/types.h>

#include <string>
#include <string_view>
#include <vector>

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
  void commit();

 private:
  void open_beside_target();
  void flush(std::string_view bytes);
  void take_temporary_name();
  [[noreturn]] void fail() const;

  std::string path_;       // as the user gave it
  std::string target_;     // after links; empty for a device or pipe, which is written in place
  std::string temporary_;  // empty while the file has no name
  std::string held_;       // all the bytes, where the file system has no nameless files
  int descriptor_ = -1;
  bool replaces_ = false;
  mode_t mode_ = 0666;
};

void write_file_atomically(const std::string& path, std::string_view bytes);

// Throws InputError if writing `output` would destroy one of `inputs`.
void require_not_an_input(const std::string& output, const std::vector<std::string>& inputs);

}  // namespace homcert
