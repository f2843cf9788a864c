// The protocol that leads from source files to a complex (certificates-spec/recipe.md). keys.cpp declares its keys.
#pragma once

#include <algorithm>
#include <cstdint>
#include <limits>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/format/level.hpp"
#include "common/format/limits.hpp"
#include "common/format/mask.hpp"
#include "common/recipe/filters/settings.hpp"
#include "common/wording/message.hpp"

namespace homcert {

constexpr size_t most_markers = 3;

// The recipe is invalid, or does not fit the files that it was given.
struct RecipeError : Fault {
  using Fault::Fault;
};

struct Threshold {
  enum class Method { value, otsu, percentile };
  Method method = Method::otsu;
  Level value = 0;  // the threshold itself, or the percentile
  bool operator==(const Threshold&) const = default;
};

// One value for all markers, or one for each.
struct PerMarker {
  std::vector<double> values;

  double of(size_t marker) const { return values.empty() ? 0 : values[std::min(marker, values.size() - 1)]; }
  bool any() const {
    return std::ranges::any_of(values, [](double value) { return value != 0; });
  }
  bool uniform() const { return std::ranges::equal(values, std::vector<double>(values.size(), of(0))); }
};

// A stain that says where to count, such as the dendrites', or where not to. It is a channel of the first image, or a
// file of its own. Such files are data sources too, and follow the markers'.
struct Gate {
  uint64_t channel = 0;  // counted from 1
  bool is_file = false;
  std::string path = {};                    // from a person, never from a certificate; implies `is_file`
  std::optional<Threshold> threshold = {};  // none is Otsu's
  double margin = 0;                        // in pixels

  bool is_given() const { return channel != 0 || is_file; }
};

// Counted from 1, and both included.
struct SliceRange {
  uint64_t first = 1, last = 1;
  bool operator==(const SliceRange&) const = default;
  bool operator<(const SliceRange& other) const { return std::pair(first, last) < std::pair(other.first, other.last); }

  uint64_t size() const { return last - first + 1; }
  std::string text() const { return std::to_string(first) + '-' + std::to_string(last); }
};

// An empty list or a zero means that the step was not asked for.
struct Recipe {
  uint64_t series = 0;             // counted from 1
  std::string axes;                // what the planes are, slowest first, such as "CZYX"
  std::vector<uint64_t> channels;  // counted from 1
  uint64_t frame = 0;              // likewise
  std::optional<SliceRange> z_range;
  bool project = false;
  std::vector<std::string> names;            // of the markers
  std::map<std::string, PerMarker> filters;  // the radius or sigma of each, by its key
  std::vector<Threshold> thresholds;         // one for all markers, or one for each; none is Otsu's
  bool needs_thresholds = false;             // from a person's protocol, never from a certificate
  bool invert = false;
  PerMarker punctum_min_size, punctum_max_size;
  bool exclude_edges = false;
  bool fill_holes = false;
  bool exclude_border = false;
  PerMarker grow;
  bool circles = false;
  Gate within, outside;
  bool region = false;
  std::string region_path;         // from a person, never from a certificate; implies `region`
  bool own_planes = false;         // each ROI applies to its own slice alone
  double width = 0;                // of traced lines, in pixels
  std::vector<double> pixel_size;  // x[, y[, z]] in micrometres
  SizeFilter filter;
  Connectivity connectivity = Connectivity::full;
  bool triangulate = false;
  bool transpose = false;
  bool barcode = false;             // every threshold at once
  std::optional<Level> prominence;  // of the peaks to count; a barcode's
  bool distance = false;            // the levels are the signed squared distances of the mask
  std::optional<uint64_t> max_degree;
  std::optional<Level> stop_at;

  bool has_barcode_keys() const { return prominence || distance || max_degree || stop_at; }
  bool has_region() const { return region || !region_path.empty(); }
  PerMarker filter_size(const std::string& key) const { return filters.contains(key) ? filters.at(key) : PerMarker{}; }
  bool has_filters() const {
    return std::ranges::any_of(filters, [](const auto& each) { return each.second.any(); });
  }
  Filters filters_of(size_t marker) const;
  bool selects_puncta() const {
    return punctum_min_size.any() || punctum_max_size.any() || exclude_edges || fill_holes || exclude_border ||
           grow.any();
  }
  size_t gate_files() const { return (within.is_file ? 1 : 0) + (outside.is_file ? 1 : 0); }
};

// A recipe as a front end gathers it: a file, and keys that override that in turn.
struct RecipeChoice {
  std::optional<std::string> file;
  std::vector<std::pair<std::string, std::string>> keys;  // each with the text of its flag, such as "70,otsu"
  bool drops_region_file = false;                         // there is a region, but the caller has it
  Recipe start = {};                                      // without a file

  Recipe settled() const;  // throws InputError
};

// A recipe as a certificate holds it. It cannot name a path. Throws RecipeError.
Recipe parse_recipe(std::string_view json);

// A recipe as a person writes it. A region's path is taken relative to `path`, which
// parse_recipe_file does not open. These throw InputError.
Recipe load_recipe(const std::string& path);
Recipe parse_recipe_file(std::string_view bytes, const std::string& path);

void require_barcode_for_its_keys(const Recipe& recipe);  // throws RecipeError

// Throws RecipeError if its keys exclude each other, or suit no image. `path` is the first image's.
void require_image_recipe(const std::string& path, const Recipe& recipe);

// The paths of the data sources: these, and those that the recipe names for its gates.
std::vector<std::string> with_gate_paths(std::vector<std::string> paths, const Recipe& recipe);

// Whether it has SynBot's filters and its rules for edges and holes. The sizes of puncta are its users' choice.
bool follows_synbot(const Recipe& recipe);

// The first format version in which a certificate may hold this text as its recipe.
uint64_t recipe_version(std::string_view json);

// The number of markers that it is for, if one of its lists has a value for each.
std::optional<size_t> markers_listed(const Recipe& recipe);

// A flag that has neither one value nor one for each of these markers, and how many it has.
std::optional<std::pair<std::string, size_t>> list_for_other_markers(const Recipe& recipe, size_t markers);

// The flag of the first key that only an image can obey. Empty if it has none.
std::string image_flag(const Recipe& recipe);

// Sets one key from the text of its flag, such as "70,otsu". Throws RecipeError.
void set_recipe_key(Recipe& recipe, const std::string& key, const std::string& text);

// A named set of steps, such as "synbot". Keys that are set afterwards override it. Throws RecipeError.
void apply_protocol(Recipe& recipe, const std::string& name);

// The filters of one marker, which read as "median of radius 1, then Gaussian of sigma 2". Empty if it has none.
Message filter_words(const Recipe& recipe, size_t marker);

// Likewise its puncta, such as "of at least 4 pixels, away from the edge, with holes filled".
Message puncta_words(const Recipe& recipe, size_t marker, bool in_volume = false);

// The canonical form: one line, sorted keys, no defaults, and "region": true in place of a path.
std::string recipe_json(const Recipe& recipe);

// The text of a file at `path` from which load_recipe gets this recipe, region included.
std::string recipe_file_text(const Recipe& recipe, const std::string& path);

// Names the first key in which the protocols differ, with its values in that order:
// `"threshold" is [70], not [80]`. Nothing when they are the same. Paths are not compared.
std::optional<std::string> recipe_difference(const Recipe& used, const Recipe& required);

}  // namespace homcert
