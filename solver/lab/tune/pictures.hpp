// Parts of an example as pictures, one layer a marker.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "solver/lab/tune/example.hpp"
#include "solver/lab/tune/window.hpp"

namespace homcert::tune {

class Painter {
 public:
  Painter(const Example& example, bool dark_puncta);

  // Data URIs, each in its marker's colour. They show one slice, or else the brightest of all.
  std::vector<std::string> layers(const Window& window, std::optional<size_t> slice) const;

 private:
  std::vector<Stack> brightness_;  // bytes
};

// An SVG path around the mask's pixels in the window, on one slice or on any. A pixel's corner is whole.
std::string outline_path(const Mask& mask, const Window& window, std::optional<size_t> slice);

}  // namespace homcert::tune
