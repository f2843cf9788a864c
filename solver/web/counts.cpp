#include "solver/web/counts.hpp"

#include <algorithm>
#include <nlohmann/json.hpp>

#include "common/image/sole_channel.hpp"
#include "common/io/paths.hpp"
#include "common/io/words.hpp"
#include "common/recipe/inputs.hpp"
#include "solver/lab/batch/names.hpp"
#include "solver/lab/batch/plan.hpp"

namespace homcert::web {
namespace {

using Names = std::vector<std::string>;

// The innermost that holds them all.
std::string common_folder(const Names& names) {
  std::string folder = folder_of(names.at(0));
  for (const std::string& name : names) {
    while (!name.starts_with(folder)) folder = folder_of(folder.substr(0, folder.size() - 1));
  }
  return folder.empty() ? "." : as_operand(folder);
}

bool holds_one_marker(const std::string& path) try {
  const std::unique_ptr<Image> image = read_input(path, 1).open_image({1});
  return image->info().channels == 1 || read_sole_channel(*image, 0).has_value();
} catch (const std::runtime_error&) {
  return false;  // the view says what is wrong with it
}

bool is_manifest(const std::string& path) try {
  const std::string name = lower_case(path);
  return (name.ends_with(".csv") || name.ends_with(".tsv")) && !batch::read_manifest(path).rows.empty();
} catch (const std::runtime_error&) {
  return false;
}

}  // namespace

Json plan_counts(const Dropped& dropped) {
  Json ways = Json::array();
  const auto add = [&](const char* kind, const Names& inputs) { ways.push_back({{"kind", kind}, {"inputs", inputs}}); };
  Names images, regions;
  for (const std::string& name : dropped.originals) {
    const std::string path = dropped.path_of(name);
    if (batch::image_of_region(base_name(name))) {
      regions.push_back(name);
    } else if (batch::is_image_name(name) || looks_like_image(first_bytes(path))) {
      images.push_back(name);
    } else if (is_manifest(path)) {
      add("manifest", {as_operand(name)});
    }
  }
  if (!images.empty()) {
    const std::string folder = common_folder(images);
    const bool may_be_markers = images.size() > 1 && images.size() <= most_markers;
    const bool are_markers = may_be_markers && std::ranges::all_of(images, [&](const std::string& name) {
                               return folder_of(name).empty() && holds_one_marker(dropped.path_of(name));
                             });
    std::ranges::transform(images, images.begin(), as_operand);
    if (images.size() == 1) add("image", images);
    if (are_markers) add("markers", images);
    add("batch", {folder});
    if (may_be_markers && !are_markers) add("markers", images);
    if (images.size() > 1) add("slices", {"--slices", folder});
  }
  return {{"ways", ways}, {"regions", regions}};
}

}  // namespace homcert::web
