// The ROI Manager's RoiSet.zip, unpacked in memory: no name in it is ever a path.

#include <zip.h>

#include <array>
#include <memory>
#include <string>

#include "common/format/errors.hpp"
#include "common/recipe/regions/outline.hpp"
#include "common/recipe/regions/roi_file.hpp"

namespace homcert {
namespace {

// So that the meter stops a zip bomb at 128 MiB.
constexpr uint64_t work_per_byte = 16;

using Archive = std::unique_ptr<zip_t, void (*)(zip_t*)>;

Archive open_archive(std::string_view bytes) {
  zip_source_t* source = zip_source_buffer_create(bytes.data(), bytes.size(), 0, nullptr);
  if (source == nullptr) throw std::bad_alloc();
  Archive archive(zip_open_from_source(source, ZIP_RDONLY, nullptr), zip_discard);
  if (archive) return archive;
  zip_source_free(source);
  throw InputError("the zip archive is damaged or cut short");
}

std::string unpack(zip_t* archive, uint64_t index, Outlines& meter) {
  const std::unique_ptr<zip_file_t, int (*)(zip_file_t*)> file(zip_fopen_index(archive, index, 0), zip_fclose);
  if (!file) throw InputError(zip_strerror(archive));
  std::string bytes;
  std::array<char, 4096> block{};
  while (const int64_t size = zip_fread(file.get(), block.data(), block.size())) {
    if (size < 0) throw InputError(zip_file_strerror(file.get()));
    meter.spend(size * work_per_byte);
    bytes.append(block.data(), size);
  }
  return bytes;
}

// macOS adds a hidden "._" twin of each file that it zips.
bool names_roi(const std::string& name) {
  return (name.ends_with(".roi") || name.ends_with(".ROI")) && !name.substr(name.rfind('/') + 1).starts_with("._");
}

}  // namespace

void imagej_roi::for_each_roi(std::string_view archive_bytes, Outlines& meter,
                              const std::function<void(std::string_view, const std::string&)>& visit) {
  const Archive archive = open_archive(archive_bytes);
  const int64_t entries = zip_get_num_entries(archive.get(), 0);
  for (int64_t index = 0; index < entries; ++index) {
    const char* name = zip_get_name(archive.get(), index, ZIP_FL_ENC_RAW);
    if (name == nullptr || !names_roi(name)) continue;
    try {
      const std::string path = name;
      const size_t start = path.rfind('/') + 1;
      visit(unpack(archive.get(), index, meter), path.substr(start, path.size() - start - 4));
    } catch (const InputError& error) {
      throw InputError(std::string(name) + ": " + error.what());
    }
  }
}

void read_roi_set(std::string_view bytes, Outlines& outlines) {
  imagej_roi::for_each_roi(bytes, outlines,
                           [&](std::string_view roi, const std::string& name) { read_roi(roi, outlines, name); });
}

}  // namespace homcert
