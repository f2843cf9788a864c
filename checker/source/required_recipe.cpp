#include "checker/source/required_recipe.hpp"

#include <algorithm>

#include "common/recipe/inputs.hpp"

namespace homcert::checker {
namespace {

using Objection = std::optional<std::string>;

Objection against_subject(const Recipe& recipe, const Subject& subject) {
  const std::string kind =
      "its complex is of kind " + std::string(complex_kinds.at(static_cast<size_t>(subject.kind)));
  if (recipe.transpose && subject.kind != ComplexKind::matrices) {
    return kind + ", and --transpose is for matrices";
  }
  if (recipe.barcode != subject.filtration.has_value()) return "its complex is against \"barcode\"";
  const Order order = (recipe.invert && !recipe.distance) || !subject.is_image()
                          ? Order::ascending
                          : Order::descending;
  if (subject.filtration && subject.filtration->order != order) {
    return "its levels are in the other order";
  }
  if (!subject.is_image()) {
    const std::string flag = image_flag(recipe);
    return flag.empty() ? Objection{} : kind + ", and " + flag + " is for images";
  }
  if (recipe.triangulate != (subject.kind == ComplexKind::triangulated)) {
    return kind + ", against \"triangulate\"";
  }
  if (recipe.connectivity != subject.connectivity) return "its complex has the other connectivity";
  if (recipe.project && subject.mask.dimension() != 2) {
    return "its mask is a volume, and was not projected";
  }
  if (recipe.filter.min > recipe.filter.max) return "\"min_size\" is above \"max_size\"";
  if ((recipe.width != 0 || recipe.own_planes) && !recipe.has_region()) {
    return "it has settings for a region, but none";
  }
  return {};
}

Objection against_sources(const Recipe& recipe, const Head& head) {
  const auto files = static_cast<size_t>(std::ranges::count(head.sources, "data", &Source::role));
  if (head.sources.size() - files != (recipe.has_region() ? 1 : 0)) {
    return "its sources and its recipe disagree on whether there is one region";
  }
  if (files == 0 || !head.subject.is_image()) return {};
  if (files <= recipe.gate_files()) return "it lacks a file for \"within\" or \"outside\"";
  const size_t own = files - recipe.gate_files();
  const size_t markers = own == 1 ? std::max<size_t>(1, recipe.channels.size()) : own;
  if (markers > most_markers) return "it has more than three markers";
  if (const auto list = list_for_other_markers(recipe, markers)) {
    return "the recipe is for " + std::to_string(list->second) + " markers, and it has " +
           std::to_string(markers);
  }
  return {};
}

// The gates' files are the last of the data, in this order.
Objection against_gate_files(const Recipe& required, const Head& head) {
  std::vector<Source> data = head.sources;
  std::erase_if(data, [](const Source& source) { return source.role != "data"; });
  for (const Gate* gate : {&required.outside, &required.within}) {
    if (!gate->is_file) continue;
    if (!gate->path.empty() &&
        (data.empty() || data.back().sha256 != read_input(gate->path, 1).sha256.get())) {
      return std::string(gate == &required.within ? "its \"within\"" : "its \"outside\"") +
             " is not the file " + gate->path;
    }
    if (!data.empty()) data.pop_back();
  }
  return {};
}

}  // namespace

Recipe recorded_recipe(const Head& head, const char* check) {
  try {
    Recipe recipe = parse_recipe(head.recipe);
    if (recipe_version(head.recipe) > head.version) {
      throw RecipeError("it has keys of a later format version");
    }
    return recipe;
  } catch (const RecipeError& error) {
    throw Rejection(check, std::string("the certificate's recipe is invalid: ") + error.what());
  }
}

void require_recipe(const Head& head, const Recipe& required, const std::string& path) {
  const std::string start = "the certificate does not follow " + path + ": ";
  const auto refuse = [&](const Objection& objection) {
    if (objection) throw Rejection("recipe", start + *objection);
  };
  if (required.needs_thresholds && required.thresholds.empty()) {
    throw InputError(path + ": its protocol needs a \"threshold\"");
  }
  if (head.recipe.empty()) refuse("it records no recipe");
  const Recipe recorded = recorded_recipe(head, "recipe");
  if (recorded.barcode && !required.barcode) {
    throw Rejection(
        "recipe", Parts{start + "it is a barcode; to require one, add ", "--bars", " or ", "--at"});
  }
  refuse(recipe_difference(recorded, required));
  // Recipes can be equal and yet spelt differently, and one spelling may say more: [70, 70] is for
  // two markers.
  for (const Recipe* recipe : {&recorded, &required}) {
    refuse(against_subject(*recipe, head.subject));
    refuse(against_sources(*recipe, head));
  }
  refuse(against_gate_files(required, head));
  if (required.region_path.empty()) return;
  const std::string hash = read_input(required.region_path, 1).sha256.get();
  if (std::ranges::find(head.sources, "region", &Source::role)->sha256 != hash) {
    refuse("its \"region\" is not the file " + required.region_path);
  }
}

}  // namespace homcert::checker
