// Stands in for libFuzzer in an ordinary build: gives a target each file of some folders.
#include <dirent.h>

#include <cstdint>
#include <cstdio>
#include <memory>
#include <string>
#include <vector>

#include "common/format/file.hpp"

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size);

namespace {

size_t replay_folder(const std::string& path) {
  const auto close = [](DIR* opened) { closedir(opened); };
  const std::unique_ptr<DIR, decltype(close)> folder(opendir(path.c_str()), close);
  size_t files = 0;
  while (const dirent* entry = folder ? readdir(folder.get()) : nullptr) {
    if (entry->d_name[0] == '.') continue;
    std::fprintf(stderr, "%s/%s\n", path.c_str(), entry->d_name);
    const std::string text = homcert::read_file(path + '/' + entry->d_name);
    // A block of the exact size, so that a sanitizer sees a read past its end.
    const std::vector<uint8_t> bytes(text.begin(), text.end());
    LLVMFuzzerTestOneInput(bytes.data(), bytes.size());
    ++files;
  }
  return files;
}

}  // namespace

int main(int argc, char** argv) {
  size_t files = 0;
  for (int i = 1; i < argc; ++i) files += replay_folder(argv[i]);
  std::printf("%zu files replayed\n", files);
  return files > 0 ? 0 : 1;
}
