#include "common/format/file.hpp"

#include <sys/stat.h>

#include <array>
#include <cerrno>
#include <cstdio>
#include <cstring>
#include <memory>

#include "common/format/errors.hpp"
#include "common/platform/process.hpp"

namespace homcert {

std::string read_file(const std::string& path) {
  const auto close = [](FILE* opened) { return opened == stdin ? 0 : std::fclose(opened); };
  const std::unique_ptr<FILE, decltype(close)> file(path == "-" ? stdin : open_to_read(path),
                                                    close);
  if (!file) throw InputError(path + ": " + std::strerror(errno));

  std::string bytes;
  struct stat status {};
  if (fstat(fileno(file.get()), &status) == 0 && S_ISREG(status.st_mode)) {
    bytes.reserve(status.st_size);
  }
  std::array<char, 1 << 16> block{};
  while (const size_t size = std::fread(block.data(), 1, block.size(), file.get())) {
    bytes.append(block.data(), size);
  }
  if (std::ferror(file.get()) != 0) throw InputError(path + ": " + std::strerror(errno));
  return bytes;
}

}  // namespace homcert
