#include "solver/lab/planes.hpp"

#include "common/format/parallel.hpp"
#include "common/recipe/arrays.hpp"
#include "common/recipe/filters/filters.hpp"
#include "common/recipe/markers.hpp"

namespace homcert::lab {
namespace {

// NumPy needs 128 bytes. The longer padding tells our files from a user's, which must not be replaced.
constexpr size_t plane_header_size = 320;

std::string npy_of(const Raster& raster) {
  std::string file = npy_header(raster.type, raster.shape, plane_header_size);
  raster.for_each_band([&](const Stack& band, size_t) { file += npy_bytes(band.samples); });
  return file;
}

std::string npy_of(const Mask& mask) {
  std::string file = npy_header(std::span<const uint8_t>(), mask.shape, plane_header_size);
  for (size_t row = 0; row < mask.rows(); ++row) {
    for (size_t x = 0; x < mask.width(); ++x) file += static_cast<char>(mask.at(row, x));
  }
  return file;
}

}  // namespace

std::vector<Plane> replayed_planes(const Head& head, const std::vector<std::string>& paths, unsigned threads) {
  if (!head.subject.is_image()) throw InputError("it is not the certificate of an image, and so has no planes");
  const Inputs inputs = match_inputs(head, paths, threads);
  if (inputs.data.empty()) throw InputError("it names no image among its sources");
  const Recipe recipe = parse_recipe(head.recipe);
  Segmentation read;
  const ImageInfo first = read_markers(read, inputs.data, recipe);

  std::vector<Plane> planes;
  planes.reserve(read.markers.size());
  for (size_t i = 0; i < read.markers.size(); ++i) {
    planes.push_back(
        {"--marker", "marker-" + std::to_string(i + 1) + ".npy",
         npy_of(apply_filters(read.markers[i].raw, recipe.filters_of(i), threads == 0 ? default_threads() : threads))});
  }
  if (inputs.region) {
    const Region region = read_region(*inputs.region, read.markers[0].raw.shape, first, recipe);
    planes.push_back({"--region", "region.npy", npy_of(region.mask)});
  }
  if (read.within) planes.push_back({"--within", "within.npy", npy_of(read.within->raw)});
  if (read.outside) planes.push_back({"--outside", "outside.npy", npy_of(read.outside->raw)});
  return planes;
}

bool is_exported_plane(std::string_view opening) {
  return opening.starts_with("\x93NUMPY") && opening.find('\n') == plane_header_size - 1;
}

}  // namespace homcert::lab
