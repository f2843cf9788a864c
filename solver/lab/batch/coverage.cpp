#include "solver/lab/batch/coverage.hpp"

#include <algorithm>

#include "common/io/paths.hpp"
#include "common/io/sha256.hpp"
#include "common/recipe/markers.hpp"
#include "common/recipe/pixels.hpp"

namespace homcert::batch {
namespace {

// In any order, so that a copy whose channels were exchanged is still a copy.
std::string hash_of_pixels(const std::vector<Marker>& markers) {
  std::vector<std::string> hashes;
  hashes.reserve(markers.size());
  for (const Marker& marker : markers) {
    Sha256 hash;
    marker.raw.for_each_band([&](const Stack& band, size_t /*first_row*/) { hash.add(sample_bytes(band.samples)); });
    hashes.push_back(hash.digest());
  }
  std::ranges::sort(hashes);
  return sha256(json_text({markers[0].raw.shape, hashes}));
}

uint64_t slices_with_pixels(const Mask& volume) {
  const size_t depth = volume.shape[0], words = volume.words.size() / depth;
  uint64_t slices = 0;
  for (size_t z = 0; z < depth; ++z) {
    const std::span slice = std::span(volume.words).subspan(z * words, words);
    slices += std::ranges::any_of(slice, [](uint64_t word) { return word != 0; }) ? 1 : 0;
  }
  return slices;
}

}  // namespace

Reading read_again(const report::Verdict& verdict) {
  Reading reading{.segmentation = {.recipe = parse_recipe(verdict.recipe)}};
  Inputs& inputs = reading.inputs;
  for (const Source& source : verdict.sources) {
    (source.role == "region" ? inputs.region.emplace() : inputs.data.emplace_back()) = read_input(source.name, 1);
  }
  reading.first = read_markers(reading.segmentation, inputs.data, reading.segmentation.recipe);
  return reading;
}

Coverage coverage_of(const Reading& reading) {
  const auto& [inputs, read, info] = reading;
  Coverage coverage{.pixels_sha256 = hash_of_pixels(read.markers),
                    .series_name = info.series_name,
                    .series = read.recipe.series == 0 ? 1 : inputs.data[0].count_series(),
                    .frames = info.frames,
                    .slices = info.depth,
                    .slices_counted = read.recipe.z_range ? read.recipe.z_range->size() : info.depth,
                    .acquisition = info.acquisition};
  for (const Input& input : inputs.data) {
    for (size_t i = 0; input.is_ome_set() && i < input.files.size(); ++i)
      coverage.members.push_back(base_name(input.files[i].name));
  }
  if (!inputs.region) return coverage;
  const Region region = read_region(*inputs.region, read.markers[0].raw.shape, info, read.recipe);
  coverage.rois = region.rois_in_file;
  coverage.rois_counted = region.outlines.rois.size();
  if (region.mask.dimension() == 3) coverage.slices_counted = slices_with_pixels(region.mask);
  return coverage;
}

}  // namespace homcert::batch
