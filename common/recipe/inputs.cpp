#include "common/recipe/inputs.hpp"

#include <algorithm>
#include <memory>

#include "common/format/certificate.hpp"
#include "common/image/ome_set.hpp"
#include "common/image/refusals.hpp"
#include "common/image/series_file.hpp"
#include "common/image/slice_names.hpp"
#include "common/io/background.hpp"
#include "common/io/sha256.hpp"
#include "common/platform/files.hpp"
#include "common/text/perseus_grid.hpp"

namespace homcert {
namespace {

// Below this, starting a thread costs more than hashing.
constexpr size_t bytes_worth_a_thread = 1 << 16;

thread_local std::map<std::string, Input>* open_files = nullptr;

std::string hash_of_list(std::string heading, const std::vector<FileBytes>& files) {
  for (const FileBytes& file : files) heading += file.sha256() + '\n';
  return sha256(heading);
}

std::string hash_of(const std::vector<FileBytes>& files, bool is_folder) {
  if (!is_folder) return files.size() == 1 ? files[0].sha256() : hash_of_list("OME\n", files);
  // The same files can be two channels of three slices, or three of two.
  const std::vector<uint64_t> lengths = lengths_by_name(files);
  std::string heading;
  for (const uint64_t length : lengths) heading += std::to_string(length) + '\n';
  return hash_of_list(lengths.size() > 1 ? heading : "", files);
}

std::shared_future<std::string> start_hash(const Input& input, unsigned threads) {
  const auto hash = [files = input.files, is_folder = input.is_folder] { return hash_of(files, is_folder); };
  // A file on disk waits until its hash is asked for, so that a refusal need not wait for gigabytes.
  const FileBytes& first = input.files[0];
  const bool worth_a_thread =
      input.files.size() > 1 || (!first.on_disk && !first.hash.valid() && first.size() >= bytes_worth_a_thread);
  return in_background(hash, threads != 1 && worth_a_thread);
}

Input made_ready(Input input) {
  input.sha256 = start_hash(input, input.threads);
  input.series = std::make_shared<SeriesFile>(input.path, input.files);
  return input;
}

std::string last_component(std::string path) {
  while (path.size() > 1 && path.ends_with('/')) path.pop_back();
  return path.substr(path.rfind('/') + 1);
}

[[noreturn]] void reject(const std::string& message) { throw Rejection("source", message); }

const Input* find_hash(const std::vector<Input>& inputs, const std::string& hash) {
  for (const Input& input : inputs) {
    if (input.sha256.get() == hash) return &input;
  }
  return nullptr;
}

void require_recorded(const Input& input, const Head& head) {
  const auto is_recorded = [&](const std::string& hash) {
    return std::ranges::count(head.sources, hash, &Source::sha256) > 0;
  };
  if (is_recorded(input.sha256.get())) return;
  if (head.version == 1 && input.is_ome_set() &&
      std::ranges::any_of(input.files, [&](const FileBytes& file) { return is_recorded(file.sha256()); })) {
    reject(input.path +
           " is part of an OME-TIFF set. Format version 1 took all planes from one file of it, and that "
           "has been corrected. Run homcert on it again to make a new certificate");
  }
  if (head.version == 1 && input.is_folder && is_recorded(hash_of_list("", input.files))) {
    reject(input.path +
           " holds channels, frames or positions. Format version 1 stacked them as slices, and that "
           "has been corrected. Run homcert on it again, with --axes, to make a new certificate");
  }
  reject(input.path + " is not a source of this certificate: its SHA-256 is " + input.sha256.get());
}

}  // namespace

std::string Input::name() const {
  std::string base = last_component(path);
  if (base != "." && base != "..") return base;
  return last_component(resolved_path(path));
}

std::unique_ptr<Image> Input::open_image(const Selection& selection) const try {
  if (is_folder) return open_slices(path, files, selection);
  if (!is_image() && is_perseus_grid(files[0])) return open_perseus_grid(files[0], selection);
  return series->open(selection);
} catch (const SelectionError& error) {
  throw RecipeError(error.message);
}

size_t Input::count_series() const {
  if (!is_image() && is_perseus_grid(files.at(0))) return 1;
  return is_folder ? SeriesFile(files[0].name, {files[0]}).count_series() : series->count_series();
}

std::vector<Source> Inputs::sources() const {
  std::vector<Source> recorded;
  recorded.reserve(data.size() + 1);
  for (const Input& input : data) recorded.push_back({input.name(), input.sha256.get(), "data"});
  if (region) recorded.push_back({region->name(), region->sha256.get(), "region"});
  return recorded;
}

OpenFiles::OpenFiles() : outer_(std::exchange(open_files, &inputs_)) {}

OpenFiles::~OpenFiles() { open_files = outer_; }

Input read_input(const std::string& path, unsigned threads) {
  if (open_files != nullptr && open_files->contains(path)) {
    Input known = open_files->at(path);
    known.threads = threads;
    return known;
  }
  Input input{path, path != "-" && kind_of(path) == FileKind::folder};
  if (input.is_folder) {
    input.files = read_slices(path);
  } else {
    input.files.push_back(open_file(path, threads != 1));
    if (std::vector<FileBytes> set = read_ome_set(input.files[0]); !set.empty()) input.files = std::move(set);
  }
  input.threads = threads;
  input = made_ready(std::move(input));
  if (open_files != nullptr) open_files->emplace(path, input);
  return input;
}

Input held_input(FileBytes file, unsigned threads) {
  return made_ready({.path = file.name, .files = {std::move(file)}, .threads = threads});
}

Inputs read_inputs(const std::vector<std::string>& paths, const Recipe& recipe, unsigned threads) {
  if (recipe.region && recipe.region_path.empty()) {
    throw RecipeError(coded("region_not_given"));
  }
  Inputs inputs;
  for (const std::string& path : with_gate_paths(paths, recipe)) inputs.data.push_back(read_input(path, threads));
  if (recipe.has_region()) inputs.region = read_input(recipe.region_path, threads);
  return inputs;
}

Inputs match_inputs(const Head& head, const std::vector<std::string>& paths, unsigned threads) {
  return match_inputs(head, read_inputs(paths, {}, threads).data);
}

Inputs match_inputs(const Head& head, const std::vector<Input>& given) {
  if (head.sources.empty()) reject("the certificate records no sources to compare with");
  if (head.sources.size() > limits::degrees) reject("no recipe takes so many sources");
  for (const Input& input : given) require_recorded(input, head);

  Inputs matched;
  for (const Source& source : head.sources) {
    const Input* input = find_hash(given, source.sha256);
    if (input == nullptr) {
      const std::string role = source.role == "region" ? "region" : "source";
      const std::string file = role + " \"" + source.name.substr(0, 60) + '"';
      throw Rejection("source", Parts{"the certificate's " + file + " was not given: add it with ", "--" + role});
    }
    if (source.role == "data") {
      matched.data.push_back(*input);
    } else if (source.role == "region" && !matched.region) {
      matched.region = *input;
    } else {
      reject("the sources must be data, and at most one region");
    }
  }
  return matched;
}

}  // namespace homcert
