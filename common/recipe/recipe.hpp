// The protocol that leads from source files to a complex (certificates-spec/recipe.md).
#pragma once

#include <cstdint>
#include <limits>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "common/format/certificate.hpp"
#include "common/format/errors.hpp"

namespace homcert {

// Holds any pixel's value exactly, be it a 64-bit integer or a double.
using Level = long double;
static_assert(std::numeric_limits<Level>::digits >= 64);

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

// An empty list or a zero means that the step was not asked for.
struct Recipe {
  uint64_t series = 0;             // counted from 1
  std::string axes;                // what the planes are, slowest first, such as "CZYX"
  std::vector<uint64_t> channels;  // counted from 1
  uint64_t frame = 0;              // likewise
  bool project = false;
  uint64_t median = 0;                // radius, in pixels
  double gaussian = 0;                // sigma
  uint64_t top_hat = 0;               // radius
  std::vector<Threshold> thresholds;  // one for all markers, or one for each; none is Otsu's
  bool invert = false;
  bool region = false;
  std::string region_path;         // from a person, never from a certificate; implies `region`
  bool own_planes = false;         // each ROI applies to its own slice alone
  double width = 0;                // of traced lines, in pixels
  std::vector<double> pixel_size;  // x[, y[, z]] in micrometres
  SizeFilter filter;
  Connectivity connectivity = Connectivity::full;
  bool triangulate = false;
  bool transpose = false;

  bool has_region() const { return region || !region_path.empty(); }
};

// A recipe as a certificate holds it. It cannot name a path. Throws RecipeError.
Recipe parse_recipe(std::string_view json);

// A recipe as a person writes it. A region's path is taken relative to `path`, which
// parse_recipe_file does not open. These throw InputError.
Recipe load_recipe(const std::string& path);
Recipe parse_recipe_file(std::string_view bytes, const std::string& path);

// The first format version that has all of its keys.
uint64_t recipe_version(const Recipe& recipe);

// The number of markers that it is for, if one of its lists has a value for each.
std::optional<size_t> markers_listed(const Recipe& recipe);

// The flag of the first key that only an image can obey, or null.
const char* image_flag(const Recipe& recipe);

// Sets one key from the text of its flag, such as "70,otsu". Throws RecipeError.
void set_recipe_key(Recipe& recipe, const std::string& key, const std::string& text);

// The canonical form: one line, sorted keys, no defaults, and "region": true in place of a path.
std::string recipe_json(const Recipe& recipe);

// The text of a file at `path` from which load_recipe gets this recipe, region included.
std::string recipe_file_text(const Recipe& recipe, const std::string& path);

// Names the first key in which the protocols differ, with its values in that order:
// `"threshold" is [70], not [80]`. Nothing when they are the same. Paths are not compared.
std::optional<std::string> recipe_difference(const Recipe& used, const Recipe& required);

// The shortest decimal that reads back as this level.
std::string level_text(Level level);

}  // namespace homcert
