// dump-segmentation RECIPE INPUT...
// Lets tests see inside a recipe. Prints one line of derived values, then a byte for each pixel of
// the mask, then the first marker's filtered samples as they lie in memory.
#include <iostream>

#include "common/platform/process.hpp"
#include "common/recipe/derived.hpp"
#include "common/recipe/pixels.hpp"
#include "common/recipe/segmentation.hpp"

namespace {

void dump(const homcert::Segmentation& segmentation) {
  std::cout << homcert::derived_from_segmentation(segmentation) << '\n';
  const homcert::Mask mask = segmentation.mask();
  for (size_t row = 0; row < mask.rows(); ++row) {
    for (size_t x = 0; x < mask.width(); ++x) std::cout.put(mask.at(row, x) ? 1 : 0);
  }
  std::cout << homcert::sample_bytes(segmentation.markers[0].filtered.whole().samples);
}

}  // namespace

int main(int argc, char** argv) try {
  const std::vector<std::string> words = homcert::start_program(argc, argv);
  if (words.size() < 2) throw homcert::InputError("usage: dump-segmentation RECIPE INPUT...");
  const homcert::Recipe recipe = homcert::load_recipe(words[0]);
  dump(homcert::read_segmentation(homcert::read_inputs({words.begin() + 1, words.end()}, recipe), recipe));
  return 0;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 2;
}
