// Which files of a folder are the markers of one image.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/recipe/recipe.hpp"
#include "solver/lab/batch/names.hpp"

namespace homcert::batch {

// One way of naming the markers. A folder may mix several.
struct Pairing {
  std::vector<std::string> markers;  // in lower case, in the recipe's order
  bool only_split = false;           // they count only where Fiji puts them

  std::optional<MarkedName> find(std::string_view name) const;
  std::string shown(size_t marker) const;
};

// Those that the images' names call for; none if each image stands alone. Adds to `notes` what it assumed.
// Throws InputError if the user must choose.
std::vector<Pairing> guess_pairings(const std::vector<std::string>& paths, const Recipe& recipe,
                                    std::vector<std::string>& notes);

}  // namespace homcert::batch
