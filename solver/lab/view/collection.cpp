#include "solver/lab/view/collection.hpp"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <set>

#include "common/format/printable.hpp"
#include "common/image/sole_channel.hpp"
#include "common/io/paths.hpp"
#include "common/io/words.hpp"
#include "common/recipe/extremes.hpp"
#include "common/recipe/inputs.hpp"
#include "solver/lab/batch/files.hpp"
#include "solver/lab/batch/names.hpp"
#include "solver/lab/batch/plan.hpp"
#include "solver/lab/batch/series.hpp"
#include "solver/lab/batch/shared_region.hpp"
#include "solver/lab/host/system_host.hpp"

namespace homcert::view {
namespace {

// Each is read many times, which a pipe does not allow.
void require_rereadable(const std::string& path) {
  const FileKind kind = kind_of(path);
  if (kind == FileKind::missing) throw InputError(path + ": " + std::strerror(errno));
  if (kind == FileKind::other) throw InputError(path + ": it is not a regular file");
}

Collection::Kind kind_of_inputs(const Invocation& invocation) {
  const std::string& first = invocation.inputs[0];
  if (invocation.inputs.size() > 1 || invocation.slices) return Collection::Kind::files;
  if (kind_of(first) == FileKind::folder) return Collection::Kind::folder;
  const bool image = batch::is_image_name(first) || looks_like_image(first_bytes(first));
  return image ? Collection::Kind::files : Collection::Kind::manifest;
}

// "cell" for cell_red.tif and cell_green.tif, or for C1-cell.tif and C2-cell.tif.
std::string name_of_files(const std::vector<std::string>& files) {
  std::string name = Input{files[0]}.name();
  if (files.size() == 1) return name;
  if (const auto split = batch::split_channel(name)) return split->image;
  const std::string first = batch::without_extension(name), second = Input{files[1]}.name();
  const auto same = static_cast<size_t>(std::ranges::mismatch(first, second).in1 - first.begin());
  const size_t end = first.substr(0, same).find_last_of("_- .");
  if (end != std::string::npos && end > 0) return first.substr(0, end);
  return first + '+' + batch::without_extension(second);
}

batch::Plan plan_files(const std::vector<std::string>& inputs) {
  if (inputs.size() > most_markers) {
    throw InputError(inputs[most_markers] +
                     ": at most three images can be markers; for many images, give their folder");
  }
  batch::Row row{.name = name_of_files(inputs)};
  std::ranges::transform(inputs, std::back_inserter(row.files), as_operand);
  return {.rows = {row}};
}

batch::Plan plan_inputs(Collection::Kind kind, const Invocation& invocation, const Recipe& recipe) {
  const std::string& first = invocation.inputs[0];
  if (kind == Collection::Kind::folder) {
    return batch::plan_folder(first, recipe, {invocation.pattern, invocation.excluded, invocation.output});
  }
  if (invocation.pattern || !invocation.excluded.empty()) {
    throw Fault(about(first, coded("pattern_needs_folder")));
  }
  return kind == Collection::Kind::manifest ? batch::plan_manifest(as_operand(first)) : plan_files(invocation.inputs);
}

// No file can be called so on Windows, whatever its extension. Results are taken there from other systems too.
bool is_device_name(const std::string& name) {
  const std::string word = lower_case(name);
  const bool is_port = word.size() == 4 && (word.starts_with("com") || word.starts_with("lpt")) && is_digit(word[3]);
  return is_port || word == "con" || word == "prn" || word == "aux" || word == "nul";
}

// Readable, and harmless in a path, a link and a spreadsheet.
std::string readable_stem(const std::string& name) {
  constexpr size_t most_bytes = 100;
  const bool is_text = printable(name) == name;
  std::string stem;
  for (const char letter : batch::without_extension(name)) {
    const bool continues = (letter & 0xC0) == 0x80;
    if (stem.size() >= most_bytes && !continues) break;
    const bool joins = !stem.empty() && (letter == '-' || letter == '.' || letter == '+');
    if (is_letter(letter) || is_digit(letter) || joins || (is_text && (letter & 0x80) != 0)) {
      stem += letter;
    } else if (!stem.empty() && !stem.ends_with('_')) {
      stem += '_';
    }
  }
  while (stem.ends_with('_')) stem.pop_back();
  if (is_device_name(stem.substr(0, stem.find('.')))) stem.insert(0, "image_");
  return stem.empty() ? "image" : stem;
}

void choose_stems(std::vector<batch::Row>& rows) {
  std::set<std::string> taken;  // in lower case, as some file systems compare names
  for (batch::Row& row : rows) {
    const std::string stem = readable_stem(row.name);
    row.stem = stem;
    for (size_t use = 2; !taken.insert(name_key(lower_case(row.stem))).second; ++use) {
      row.stem = stem + '_' + std::to_string(use);
    }
  }
}

// From 1. Those that are blank, as one of three colours often is, or are the neuron's, come last.
std::vector<uint64_t> likely_channels(const std::shared_ptr<const Image>& image, size_t wanted, const Recipe& recipe) {
  std::vector<uint64_t> channels, blank;
  for (size_t i = 0; i < image->info().channels && channels.size() < wanted; ++i) {
    const bool is_gate = i + 1 == recipe.within.channel || i + 1 == recipe.outside.channel;
    (!is_gate && !only_value(read_raster(image, i, 0)) ? channels : blank).push_back(i + 1);
  }
  channels.insert(channels.end(), blank.begin(), blank.end());
  channels.resize(std::min(wanted, channels.size()));
  return channels;
}

// Where `synapses` would ask for --channel or --frame, the view starts with a guess that the page lets one change.
void guess_planes(Collection& collection, size_t row) {
  Recipe& recipe = collection.recipe;
  const Recipe own = batch::recipe_for(recipe, collection.plan.rows[row]);
  const std::vector<std::string> files = collection.files_of(row);
  const size_t markers = files.size() > 1 ? 1 : markers_listed(own).value_or(2);
  std::vector<uint64_t> channels;
  bool must_choose = false;
  for (const std::string& file : files) {
    require_rereadable(file);
    const std::shared_ptr<const Image> image = read_input(file, 1).open_image({own.series, own.axes});
    if (image->info().frames > 1 && recipe.frame == 0) recipe.frame = 1;
    if (!recipe.channels.empty()) continue;
    must_choose = must_choose || (image->info().channels > 1 && !read_sole_channel(*image, 0));
    const std::vector<uint64_t> likely = likely_channels(image, markers, recipe);
    channels.insert(channels.end(), likely.begin(), likely.end());
  }
  if (must_choose) recipe.channels = channels;
}

// By the first image that can be read. A lone image that cannot is an error.
void guess_from_first_image(Collection& collection) {
  constexpr size_t most_tries = 10;
  const std::vector<size_t> usable = collection.plan.usable_rows();
  for (size_t i = 0; i < std::min(usable.size(), most_tries); ++i) {
    try {
      return guess_planes(collection, usable[i]);
    } catch (const std::runtime_error&) {
      if (collection.plan.rows.size() == 1) throw;
    }
  }
}

Recipe starting_recipe(const Invocation& invocation) {
  Recipe recipe = invocation.recipe;
  if (recipe.barcode || recipe.has_barcode_keys()) {
    throw InputError(
        "the view sets thresholds, and this recipe is a barcode's; remove its keys barcode, prominence and the like");
  }
  if (recipe.transpose) throw InputError("the view is for images, and the recipe's key transpose is for matrices");
  if (invocation.own_regions) {
    recipe.region = true;
    recipe.region_path.clear();
  }
  if (!recipe.region_path.empty()) require_rereadable(recipe.region_path);
  return recipe;
}

}  // namespace

std::vector<std::string> Collection::files_of(size_t row) const {
  std::vector<std::string> files = plan.rows.at(row).files;
  for (std::string& file : files) file = plan.path_of(file);
  return files;
}

std::string Collection::given_region(size_t row) const {
  const std::string& own = plan.rows.at(row).region;
  return own.empty() ? shared_region : plan.path_of(own);
}

std::vector<std::string> Collection::all_files() const {
  std::vector<std::string> all;
  for (size_t row = 0; row < plan.rows.size(); ++row) {
    for (std::string& file : files_of(row)) all.push_back(std::move(file));
    all.push_back(given_region(row));
  }
  return all;
}

Collection collect_images(const Invocation& invocation) {
  for (const std::string& input : invocation.inputs) require_rereadable(input);
  Collection collection{.kind = kind_of_inputs(invocation), .recipe = starting_recipe(invocation)};
  Recipe& recipe = collection.recipe;
  batch::Plan& plan = collection.plan = plan_inputs(collection.kind, invocation, recipe);
  if (plan.completed(recipe).gate_files() > 0) throw Fault(coded("gate_file_in_view"));
  const bool is_batch = collection.kind != Collection::Kind::files;
  if (is_batch && !recipe.region_path.empty() && !invocation.same_region) {
    batch::review_shared_region(plan, recipe.region_path);
  }
  lab::SystemHost host;
  batch::arrange_series(plan, host, {invocation.threads}, recipe.series == 0,
                        collection.kind == Collection::Kind::folder);
  if (plan.rows.empty()) throw InputError(invocation.inputs[0] + ": it lists no images");
  if (plan.rows.size() == 1 && !plan.rows[0].problem.empty()) {
    throw Fault(about(plan.rows[0].name, plan.rows[0].problem));
  }
  choose_stems(plan.rows);
  const auto stands_alone = [](const batch::Row& row) { return row.files.size() == 1 && row.group.empty(); };
  if (collection.kind == Collection::Kind::folder && std::ranges::all_of(plan.rows, stands_alone)) {
    plan.notes.emplace_back("if the files are the slices of one volume, start again with --slices");
  }

  collection.shared_region = as_operand(recipe.region_path);
  recipe.region = recipe.needs_thresholds = false;
  recipe.region_path.clear();
  guess_from_first_image(collection);
  return collection;
}

}  // namespace homcert::view
