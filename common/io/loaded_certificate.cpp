#include "common/io/loaded_certificate.hpp"

#include "common/format/file.hpp"
#include "common/format/reader.hpp"

namespace homcert {

Certificate load_certificate(const std::string& path, std::optional<uint64_t> max_work) {
  const std::string bytes = read_file(path);
  Budget budget = Budget::for_file(bytes.size(), max_work);
  try {
    Reader reader(bytes, budget);
    Certificate certificate{std::move(reader.head()), {}, {}};
    while (auto step = reader.next_step()) certificate.steps.push_back(std::move(*step));
    certificate.claim = reader.claim();
    return certificate;
  } catch (const std::runtime_error& error) {
    throw InputError(path + ": " + error.what());
  }
}

}  // namespace homcert
