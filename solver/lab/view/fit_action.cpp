// Fit: the search of `homcert tune`, on marks that need not be in a file.
#include "solver/lab/tune/advice.hpp"
#include "solver/lab/tune/current.hpp"
#include "solver/lab/view/actions.hpp"
#include "solver/lab/view/preview.hpp"
#include "solver/lab/view/refusal.hpp"

namespace homcert::view {
namespace {

// `tune` holds each step that its recipe has.
Recipe left_open(Recipe recipe, bool keep_filters) {
  recipe.thresholds.clear();
  recipe.needs_thresholds = keep_filters;  // as a protocol does, which leaves only those open
  if (keep_filters) return recipe;
  recipe.filters.clear();
  recipe.filter.min = 0;
  return recipe;
}

// Its name is in the advice, which is shown also while the names are hidden.
tune::Example example_from(Trial trial, const std::string& name, std::vector<Message>& warnings) {
  trial.recipe = left_open(trial.recipe, false);
  trial.recipe.thresholds = {{Threshold::Method::value, 0}};
  const Inputs inputs{read_inputs(trial.files, {}, 1).data, trial.region, always_held};
  tune::Example example{name, read_segmentation(inputs, trial.recipe), {}};
  const ImageInfo image = inputs.data[0].open_image({trial.recipe.series, trial.recipe.axes})->info();
  try {
    tune::Marks marks = placed_marks(trial, image, example.segmentation);
    example.marks = std::move(marks.places);
    for (const Message& note : marks.notes) warnings.push_back(coded("about_marks", {{"file", name}, {"note", note}}));
  } catch (const InputError& error) {
    throw Refusal(name + ": " + error.what());
  }
  return example;
}

tune::Tuning fit_examples(const std::vector<tune::Example>& examples, const Recipe& given, unsigned threads,
                          Task& task) try {
  const auto on_progress = [&](double share) {
    if (task.stop_flag()) throw Refusal("stopped");
    task.report(share, "Trying filters and thresholds");
  };
  return tune::fit_recipe(examples, given, {.threads = threads, .on_progress = on_progress});
} catch (const InputError& error) {
  throw Refusal(error.what());  // it knows the images only by the names above
}

// What the page shows, with each image's own thresholds. Nothing if that is an error, which a fit may mend.
std::optional<tune::Current> shown_recipe(const std::vector<Trial>& trials, const std::vector<tune::Example>& examples,
                                          unsigned threads) try {
  tune::Current current;
  for (size_t i = 0; i < trials.size(); ++i) {
    const size_t markers = examples[i].segmentation.markers.size();
    if (markers_listed(trials[i].recipe).value_or(markers) != markers) return std::nullopt;
    current.comparisons.push_back(tune::compare_with_marks(examples[i], trials[i].recipe, {.threads = threads}));
    current.score += current.comparisons.back().score();
  }
  return current;
} catch (const InputError&) {
  return std::nullopt;
}

Json agreement_json(const tune::Score& score) {
  return {{"found", score.found}, {"missed", score.missed}, {"extra", score.extra}, {"f1", score.f1()}};
}

}  // namespace

Task::Work fit_work(std::vector<Trial> trials, const Settings& settings, FitOptions options, unsigned threads) {
  if (trials.empty()) throw Refusal("there are no marks yet. Choose Mark, and click on each synapse");
  return [trials = std::move(trials), settings, options, threads](Task& task) {
    std::vector<tune::Example> examples;
    std::vector<Message> warnings;
    for (const Trial& trial : trials) {
      const std::string name =
          trials.size() == 1 ? "The marked image" : "Marked image " + std::to_string(examples.size() + 1);
      examples.push_back(example_from(trial, name, warnings));
    }
    const tune::Tuning tuning = fit_examples(examples, left_open(settings.recipe, options.keep_filters), threads, task);
    std::optional<tune::Current> current = shown_recipe(trials, examples, threads);
    if (current) current->was_fitted = options.was_fitted;
    const tune::Tuning better = current ? tune::keep_the_better(tuning, *current, examples, {}) : tuning;
    const bool stays = better.contest && better.contest->current_is_kept;
    warnings.insert(warnings.end(), better.warnings.begin(), better.warnings.end());
    // An image's own thresholds were set for other filters, and would hide the fitted ones.
    Settings fitted{tuning.recipe, settings.in_region, false};
    fitted.recipe.width = settings.recipe.width;
    fitted.recipe.own_planes = settings.recipe.own_planes;
    Outcome outcome{{{"settings", settings_json(stays ? settings : fitted)},
                     {"kept", stays ? "current" : "search"},
                     {"fitted_settings", settings_json(fitted)},
                     {"current", current ? agreement_json(current->score) : Json()},
                     {"held_out", agreement_json(tuning.held_out)},
                     {"fitted", agreement_json(tuning.fitted)},
                     {"marks", tuning.fitted.marks()},
                     {"images", examples.size()},
                     {"precision", tuning.held_out.precision()},
                     {"recall", tuning.held_out.recall()}}};
    add_warnings(outcome.nameless, warnings);
    return outcome;
  };
}

}  // namespace homcert::view
