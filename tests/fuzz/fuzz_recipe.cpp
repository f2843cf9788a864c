// Recipes, from a certificate or a person: any bytes are refused, or give a recipe that its
// canonical form reproduces.
#include <cstdlib>

#include "common/recipe/recipe.hpp"

namespace {

void require_round_trip(const homcert::Recipe& recipe) noexcept try {
  const std::string canonical = homcert::recipe_json(recipe);
  const homcert::Recipe again = homcert::parse_recipe(canonical);
  if (homcert::recipe_json(again) != canonical || again.thresholds != recipe.thresholds ||
      homcert::recipe_difference(again, recipe)) {
    std::abort();
  }
} catch (...) {
  std::abort();
}

}  // namespace

extern "C" int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size) {
  const std::string bytes(data, data + size);
  try {
    require_round_trip(homcert::parse_recipe_file(bytes, "recipe.json"));
  } catch (const homcert::InputError&) {
  }
  try {
    const homcert::Recipe recipe = homcert::parse_recipe(bytes);
    if (!recipe.region_path.empty()) std::abort();
    require_round_trip(recipe);
  } catch (const homcert::InputError&) {
  } catch (const homcert::LimitError&) {
  }
  return 0;
}
