// A matching hash proves nothing by itself, since a solver can copy one. So the recipe is followed
// again, and all that it yields is compared with the certificate.
#include "checker/source/replay.hpp"

#include <algorithm>
#include <bit>

#include "common/recipe/derived.hpp"
#include "common/recipe/pixels.hpp"
#include "common/recipe/prepare.hpp"

namespace homcert::checker {
namespace {

[[noreturn]] void differ(const std::string& what) {
  throw Rejection("source", "the certificate does not match its sources: " + what);
}

void compare_masks(const Mask& recorded, const Mask& found) {
  if (recorded.shape != found.shape) {
    differ("its mask is " + shape_text(recorded.shape) + ", and they give " + shape_text(found.shape));
  }
  if (recorded.words == found.words) return;
  const auto first = std::ranges::mismatch(recorded.words, found.words);
  const size_t word = first.in1 - recorded.words.begin();
  const size_t row = word / found.words_per_row();
  const size_t x = word % found.words_per_row() * 64 + std::countr_zero(*first.in1 ^ *first.in2);
  std::string pixel = "x=" + std::to_string(x) + ", y=" + std::to_string(row % found.height());
  if (found.dimension() == 3) pixel += ", z=" + std::to_string(row / found.height());
  differ("the pixel at " + pixel + " is " + (recorded.at(row, x) ? "foreground" : "background") +
         " in its mask, but not by its recipe");
}

using Entries = std::vector<std::pair<Index, const Integer*>>;

// The entries of a column that are not zero, by row.
void collect(const Matrix& matrix, size_t column, Entries& entries) {
  entries.clear();
  for (const Matrix::Entry entry : matrix.column(column)) {
    if (!entry.value.is_zero()) entries.emplace_back(entry.row, &entry.value);
  }
  std::ranges::sort(entries, {}, &Entries::value_type::first);
}

// Entries are compared as integers, whatever the ring.
void compare_columns(const Matrix& recorded, const Matrix& found, const std::string& what) {
  const auto same = [](const auto& a, const auto& b) { return a.first == b.first && *a.second == *b.second; };
  Entries ours, theirs;
  for (size_t column = 0; column < std::max(recorded.width(), found.width()); ++column) {
    collect(recorded, column, ours);
    collect(found, column, theirs);
    if (!std::ranges::equal(ours, theirs, same)) {
      differ(what + ' ' + std::to_string(column) + " differs (counted from 0)");
    }
  }
}

void compare_subjects(const Subject& recorded, const Subject& found) {
  if (recorded.kind != found.kind) {
    differ("its recipe gives a complex of kind " + std::string(complex_kinds[static_cast<size_t>(found.kind)]));
  }
  if (found.is_image()) {
    if (recorded.connectivity != found.connectivity) differ("the connectivity is not its recipe's");
    compare_masks(recorded.mask, found.mask);
  } else if (found.kind == ComplexKind::simplicial) {
    compare_columns(recorded.facets, found.facets, "facet");
  } else {
    const ChainComplex& ours = recorded.matrices;
    const ChainComplex& theirs = found.matrices;
    if (ours.cells != theirs.cells || ours.d.size() != theirs.d.size()) {
      differ("the matrices have other shapes");
    }
    for (size_t k = 0; k < ours.d.size(); ++k) {
      compare_columns(ours.d[k], theirs.d[k], "in d" + std::to_string(k + 1) + ", column");
    }
  }
}

Recipe recorded_recipe(const Head& head, const char* check) {
  try {
    return parse_recipe(head.recipe);
  } catch (const RecipeError& error) {
    throw Rejection(check, std::string("the certificate's recipe is invalid: ") + error.what());
  }
}

Head follow(const Inputs& inputs, const Recipe& recipe) {
  try {
    return apply_recipe(inputs, recipe).head;
  } catch (const RecipeError& error) {
    differ(std::string("its recipe cannot be followed: ") + error.what());
  }
}

}  // namespace

std::vector<std::string> replay(Head& head, const std::vector<std::string>& paths, bool in_order, unsigned threads) {
  const Inputs inputs = match_inputs(head, paths, in_order, threads);
  const Head found = follow(inputs, recorded_recipe(head, "source"));
  compare_subjects(head.subject, found.subject);
  if (head.filter != found.filter) differ("the size filter is not its recipe's");
  if (const auto key = derived_difference(head.derived, found.derived)) {
    differ("the derived value \"" + key->substr(0, 60) + "\" is not what its recipe finds");
  }
  head.derived = found.derived;

  std::vector<std::string> matched;
  auto data = inputs.data.begin();
  for (const Source& source : head.sources) {
    const bool is_region = source.role == "region" && inputs.region;
    matched.push_back(is_region ? inputs.region->path : (data++)->path);
  }
  return matched;
}

void require_recipe(const Head& head, const std::string& recipe_path) {
  const Recipe required = load_recipe(recipe_path);
  const auto reject = [&](const std::string& what) {
    throw Rejection("recipe", "the certificate does not follow " + recipe_path + ": " + what);
  };
  if (head.recipe.empty()) reject("it records no recipe");
  if (const auto difference = recipe_difference(recorded_recipe(head, "recipe"), required)) {
    reject(*difference);
  }
  if (required.region_path.empty()) return;
  const std::string hash = read_input(required.region_path, 1).sha256.get();
  const auto region = std::ranges::find(head.sources, "region", &Source::role);
  if (region == head.sources.end() || region->sha256 != hash) {
    reject("its \"region\" is not the file " + required.region_path);
  }
}

}  // namespace homcert::checker
