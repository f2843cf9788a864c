#include "solver/lab/tune/current.hpp"

#include <algorithm>
#include <array>
#include <nlohmann/json.hpp>

#include "common/format/json.hpp"
#include "common/format/parallel.hpp"
#include "common/recipe/filters/filters.hpp"
#include "solver/lab/thresholds.hpp"
#include "solver/lab/tune/advice.hpp"

namespace homcert::tune {
namespace {

Level median_threshold(const std::vector<Example>& examples, const Recipe& recipe, size_t marker) {
  const Threshold asked = solver::threshold_asked(recipe, marker);
  if (asked.method == Threshold::Method::value) return asked.value;
  std::vector<Level> levels(examples.size());
  std::ranges::transform(examples, levels.begin(), [&](const Example& example) {
    const Raster& raw = example.segmentation.markers[marker].raw;
    return choose_threshold(apply_filters(raw, recipe.filters_of(marker)), asked).level;
  });
  std::ranges::sort(levels);
  return levels[(levels.size() - 1) / 2];
}

// These steps start from the pixels that an example holds, or change no count.
bool may_be_added(const std::string& key, const Recipe& recipe) {
  constexpr std::array<std::string_view, 13> keys{
      "exclude_border", "grow",       "circles",  "names",    "invert",       "punctum_min_size", "punctum_max_size",
      "exclude_edges",  "fill_holes", "min_size", "max_size", "connectivity", "pixel_size"};
  return recipe.filters.contains(key) || std::ranges::count(keys, key) != 0;
}

Json keys_but_thresholds(Recipe recipe) {
  recipe.thresholds.clear();
  return parse_json(recipe_json(without_region(std::move(recipe))));
}

// The search has seen every mark, so it must also win on marks that were left out, unless its rival has seen them too.
// A tie goes to a recipe that someone chose, and else to the search, which also asks how well a recipe carries over.
bool beats(const Tuning& search, const Current& current) {
  if (current.score.found == 0) return true;
  const auto wins = [&](const Score& score) {
    return current.is_default ? score.f1() >= current.score.f1() : score.f1() > current.score.f1();
  };
  const bool has_seen_them = current.was_fitted || (search.by_image && current.saw_every_image);
  return wins(search.fitted) && (has_seen_them || wins(search.held_out));
}

}  // namespace

Current score_current(const std::vector<Example>& examples, Recipe recipe, const Settings& settings) {
  Current current{.saw_every_image = solver::thresholds_vary(recipe)};
  std::vector<Threshold> numbers(examples[0].segmentation.markers.size());
  run_tasks(numbers.size(), settings.threads, [&](size_t i) {
    numbers[i] = {Threshold::Method::value, median_threshold(examples, recipe, i)};
  });
  recipe.thresholds = std::move(numbers);
  current.recipe = without_region(std::move(recipe));
  for (const Example& example : examples) {
    current.score += current.comparisons.emplace_back(compare_with_marks(example, current.recipe, settings)).score();
  }
  return current;
}

std::optional<std::string> conflicting_key(const Recipe& recipe, const Recipe& given, const Example& example) {
  const size_t markers = example.segmentation.markers.size();
  if (markers_listed(recipe).value_or(markers) != markers) return "threshold";
  for (size_t i = 0; i < markers; ++i) {
    const Threshold held = solver::threshold_asked(given, i);
    if (held.method == Threshold::Method::value && held != solver::threshold_asked(recipe, i)) return "threshold";
    for (const auto& [key, size] : given.filters) {
      if (size.of(i) != recipe.filter_size(key).of(i)) return key;
    }
  }
  const Json own = keys_but_thresholds(recipe), held = keys_but_thresholds(given);
  for (const auto& [key, value] : held.items()) {
    if (own.value(key, Json()) != value) return key;
  }
  for (const auto& [key, value] : own.items()) {
    // A protocol leaves only its thresholds open.
    if (!held.contains(key) && (given.needs_thresholds || !may_be_added(key, recipe))) return key;
  }
  return std::nullopt;
}

Tuning keep_the_better(const Tuning& search, Current current, const std::vector<Example>& examples,
                       const Recipe& given) {
  const bool is_kept = !beats(search, current);
  Tuning better = search;
  if (is_kept) {
    better = {current.recipe, search.tolerance, 0, false, current.score, current.score, current.comparisons};
    better.warnings = advice_on(better, examples, given);
  }
  current.comparisons.clear();
  better.contest = Contest{std::move(current), is_kept,      search.recipe,  search.held_out,
                           search.fitted,      search.folds, search.by_image};
  return better;
}

}  // namespace homcert::tune
