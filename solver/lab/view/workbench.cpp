#include "solver/lab/view/workbench.hpp"

#include "common/io/sha256.hpp"
#include "common/platform/files.hpp"
#include "common/recipe/filters/filters.hpp"
#include "common/recipe/markers.hpp"
#include "solver/lab/view/refusal.hpp"

namespace homcert::view {
namespace {

// It changes when the file is saved again, even by a copy that keeps the time of writing.
std::string stamp_of(const std::string& path) {
  const FileStatus status = status_of(path);
  if (!status.exists()) return '\0' + path;
  return '\0' + path + '\0' + std::to_string(status.written) + ' ' + std::to_string(status.changed) + ' ' +
         std::to_string(status.size) + ' ' + std::to_string(status.identity.second);
}

std::string files_text(const Trial& trial) {
  std::string text = std::to_string(trial.recipe.series) + ' ' + trial.recipe.axes;
  for (const std::string& file : trial.files) text += stamp_of(file);
  return text;
}

// Of each file that was read, such as the slices in a folder and the members of an OME-TIFF set.
std::string parts_text(const Inputs& inputs) {
  std::string text;
  for (const Input& input : inputs.data) {
    for (const FileBytes& file : input.files) text += stamp_of(file.name);
  }
  return text;
}

}  // namespace

const std::vector<ImageInfo>& Workbench::open(const Trial& trial) {
  const std::string cause = files_text(trial);
  if (cause == files_cause_ && parts_text(inputs_) == parts_cause_) return infos_;
  const uint64_t serial = serial_;
  *this = Workbench(threads_);  // the last image goes before the next one comes
  serial_ = serial;
  inputs_ = read_inputs(trial.files, {}, 1);  // so that nothing is hashed unless it must be
  for (const Input& input : inputs_.data) {
    infos_.push_back(input.open_image({trial.recipe.series, trial.recipe.axes})->info());
  }
  files_cause_ = cause;
  parts_cause_ = parts_text(inputs_);
  return infos_;
}

// Not by a folder's own time, which changes when results are saved in it.
std::string Workbench::fingerprint() const { return sha256(parts_cause_ + '\0' + evaluation_cause_); }

void Workbench::read_planes(const Recipe& recipe) {
  // The keys that read_markers looks at.
  const std::string cause = recipe_json({.channels = recipe.channels,
                                         .frame = recipe.frame,
                                         .z_range = recipe.z_range,
                                         .project = recipe.project,
                                         .names = recipe.names,
                                         .within = {recipe.within.channel},
                                         .outside = {recipe.outside.channel},
                                         .pixel_size = recipe.pixel_size});
  if (cause == planes_cause_) return;
  planes_cause_.clear();
  filter_causes_ = {};
  // More is held than for a count, since each new threshold would read and filter the rest again.
  planes_ = {.threads = threads_, .banding = {.most_pixels_held = 1 << 27}};
  raw_ = {};
  filtered_ = {};
  read_markers(planes_, inputs_.data, recipe);
  for (size_t i = 0; i < planes_.markers.size(); ++i) raw_.at(i) = {planes_.markers[i].raw, ++serial_};
  planes_cause_ = cause;
}

Raster Workbench::filter(const Recipe& recipe, size_t marker) {
  const std::string cause = json_text(recipe.filters_of(marker));
  if (cause != filter_causes_.at(marker)) {
    filtered_.at(marker) = {apply_filters(raw_.at(marker).raster, recipe.filters_of(marker), threads_), ++serial_};
    filter_causes_.at(marker) = cause;
  }
  return filtered_.at(marker).raster;
}

const Evaluation& Workbench::evaluate(const Trial& trial) {
  open(trial);
  const Recipe& recipe = trial.recipe;
  const std::string cause = recipe_json(recipe) + (trial.region ? trial.region->sha256.get() : "");
  if (cause == evaluation_cause_) return evaluation_;
  evaluation_cause_.clear();
  evaluation_ = {};
  require_image_recipe(trial.files[0], recipe);
  read_planes(recipe);

  Segmentation& segmentation = evaluation_.segmentation = planes_;
  segmentation.recipe = recipe;
  inputs_.region = trial.region;
  segment_markers(segmentation, inputs_, infos_[0], [&](size_t marker) { return filter(recipe, marker); });
  static_cast<Assessed&>(evaluation_) = assess_mask(segmentation);
  evaluation_.objects = find_puncta(evaluation_.assessment.mask, recipe.connectivity);
  evaluation_.count = evaluation_.objects.count(recipe.filter);
  evaluation_cause_ = cause;
  return evaluation_;
}

}  // namespace homcert::view
