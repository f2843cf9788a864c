// The protocol that leads from source files to a complex (certificates-spec/recipe.md).
#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/format/level.hpp"
#include "common/format/limits.hpp"
#include "common/format/mask.hpp"
#include "common/recipe/filters/settings.hpp"

namespace homcert {

constexpr size_t most_markers = 3;

// The recipe is invalid, or does not fit the files that it was given.
struct RecipeError : InputError {
  using InputError::InputError;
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

// An empty list or a zero means that the step was not asked for.
struct Recipe {
  uint64_t series = 0;             // counted from 1
  std::string axes;                // what the planes are, slowest first, such as "CZYX"
  std::vector<uint64_t> channels;  // counted from 1
  uint64_t frame = 0;              // likewise
  bool project = false;
  PerMarker rolling_ball;             // radius, in pixels
  PerMarker median;                   // radius
  PerMarker gaussian;                 // sigma
  PerMarker top_hat;                  // radius
  PerMarker dog;                      // the smaller sigma of a difference of Gaussians
  std::vector<Threshold> thresholds;  // one for all markers, or one for each; none is Otsu's
  bool needs_thresholds = false;      // from a person's protocol, never from a certificate
  bool invert = false;
  PerMarker punctum_min_size, punctum_max_size;
  bool exclude_edges = false;
  bool fill_holes = false;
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

  bool has_region() const { return region || !region_path.empty(); }
  bool has_filters() const {
    return rolling_ball.any() || median.any() || gaussian.any() || top_hat.any() || dog.any();
  }
  Filters filters_of(size_t marker) const {
    return {rolling_ball.of(marker), static_cast<size_t>(median.of(marker)), gaussian.of(marker),
            static_cast<size_t>(top_hat.of(marker)), dog.of(marker)};
  }
  bool selects_puncta() const {
    return punctum_min_size.any() || punctum_max_size.any() || exclude_edges || fill_holes;
  }
};

struct PerMarkerKey {
  const char* key;
  const char* flag;
  PerMarker Recipe::*member;
  bool whole;
  double most;  // bounds the work for each pixel, whatever a certificate asks for
};

constexpr std::array<PerMarkerKey, 7> per_marker_keys{{
    {"rolling_ball", "--rolling-ball", &Recipe::rolling_ball, false, 1000},
    {"median", "--median", &Recipe::median, true, 100},
    {"gaussian", "--gaussian", &Recipe::gaussian, false, 50},
    {"top_hat", "--top-hat", &Recipe::top_hat, true, 1000},
    {"dog", "--dog", &Recipe::dog, false, 30},
    {"punctum_min_size", "--punctum-min-size", &Recipe::punctum_min_size, true, limits::pixels},
    {"punctum_max_size", "--punctum-max-size", &Recipe::punctum_max_size, true, limits::pixels},
}};

// A recipe as a certificate holds it. It cannot name a path. Throws RecipeError.
Recipe parse_recipe(std::string_view json);

// A recipe as a person writes it. A region's path is taken relative to `path`, which
// parse_recipe_file does not open. These throw InputError.
Recipe load_recipe(const std::string& path);
Recipe parse_recipe_file(std::string_view bytes, const std::string& path);

// Throws RecipeError if its keys exclude each other, or suit no image. `path` is the first image's.
void require_image_recipe(const std::string& path, const Recipe& recipe);

// The first format version in which a certificate may hold this text as its recipe.
uint64_t recipe_version(std::string_view json);

// The number of markers that it is for, if one of its lists has a value for each.
std::optional<size_t> markers_listed(const Recipe& recipe);

// A flag that has neither one value nor one for each of these markers, and how many it has.
std::optional<std::pair<const char*, size_t>> list_for_other_markers(const Recipe& recipe, size_t markers);

// The flag of the first key that only an image can obey, or null.
const char* image_flag(const Recipe& recipe);

// Sets one key from the text of its flag, such as "70,otsu". Throws RecipeError.
void set_recipe_key(Recipe& recipe, const std::string& key, const std::string& text);

// A named set of steps, such as "synbot". Keys that are set afterwards override it. Throws RecipeError.
void apply_protocol(Recipe& recipe, const std::string& name);

// The filters of one marker in words, such as "median of radius 1, then Gaussian of sigma 2". Empty if it has none.
std::string filter_words(const Recipe& recipe, size_t marker);

// Likewise its puncta, such as "of at least 4 pixels, away from the edge, with holes filled".
std::string puncta_words(const Recipe& recipe, size_t marker);

// The canonical form: one line, sorted keys, no defaults, and "region": true in place of a path.
std::string recipe_json(const Recipe& recipe);

// The text of a file at `path` from which load_recipe gets this recipe, region included.
std::string recipe_file_text(const Recipe& recipe, const std::string& path);

// Names the first key in which the protocols differ, with its values in that order:
// `"threshold" is [70], not [80]`. Nothing when they are the same. Paths are not compared.
std::optional<std::string> recipe_difference(const Recipe& used, const Recipe& required);

}  // namespace homcert
