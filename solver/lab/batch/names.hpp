// What the names of files say about their markers and regions.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace homcert::batch {

std::string joined(const std::vector<std::string>& words, std::string_view separator);

// The same for names that a person may have meant as one: without case, accents, spaces or a final point.
std::string loose_name(std::string_view name);

// Where `word` stands in `text` without splitting a word or a number there, or npos.
size_t find_word(std::string_view text, std::string_view word);

bool is_image_name(std::string_view name);

// Drops only the extension of an image or a region, since "dose_0.5" has none.
std::string without_extension(std::string_view name);

// The markers of --pattern, in lower case; none for "none". Throws InputError.
std::vector<std::string> parse_pattern(const std::string& pattern);

struct MarkedName {
  size_t marker;
  std::string image;  // the name without its marker and extension
};

// The last marker that stands as a word in a file's name: "_red" is not in "a_reduced.tif".
std::optional<MarkedName> find_marker(std::string_view name, const std::vector<std::string>& markers);

// A file that Fiji's Split Channels made: "C1-cell.tif", "MAX_C1-cell.tif" or "cell.tif (red).tif".
struct SplitName {
  size_t channel;      // from 0
  std::string marker;  // "c1-" or "(red)"
  std::string image;   // "cell" or "MAX_cell"
};
std::optional<SplitName> split_channel(std::string_view name);

// "cell" for "MAX_cell", and for Fiji's other projections.
std::string without_projection(std::string_view name);

// "cell" for "cell.roi", "cell.ndf", "cell_RoiSet.zip" or "cell_region.tif".
std::optional<std::string> image_of_region(std::string_view name);

}  // namespace homcert::batch
