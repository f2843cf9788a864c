#include "solver/lab/tune/run.hpp"

#include <algorithm>

#include "common/io/paths.hpp"
#include "solver/lab/batch/files.hpp"
#include "solver/lab/outputs/guard.hpp"
#include "solver/lab/shell_words.hpp"
#include "solver/lab/thresholds.hpp"
#include "solver/lab/tune/current.hpp"
#include "solver/lab/tune/page.hpp"

namespace homcert::lab {
namespace {

Recipe recipe_to_hold(const RecipeChoice& choice) {
  Recipe given = choice.settled();
  if (given.barcode || given.has_barcode_keys()) {
    throw InputError(
        "tune fits thresholds, and this recipe is a barcode's; remove its keys barcode, prominence and the like");
  }
  // To a recipe, 0 is the same as not given.
  if (std::ranges::any_of(choice.keys, [](const auto& key) { return key.first == "min_size"; })) {
    given.filter.min = std::max<uint64_t>(given.filter.min, 1);
  }
  return given;
}

tune::Examples read_examples(const TuneRequest& request, const Recipe& given) {
  tune::PointOptions options{.counter = request.counter};
  if (const auto& unit = request.points_unit) {
    if (unit != "um" && unit != "pixel") throw Fault(coded("bad_points_unit", {{"unit", *unit}}));
    options.unit = unit == "um" ? tune::PointFile::Unit::micrometre : tune::PointFile::Unit::pixel;
  }
  if (request.points) return tune::read_example(request.inputs, *request.points, given, options);
  if (request.inputs.size() != 1) throw Fault(coded("points_missing"));
  return tune::read_manifest_examples(request.inputs[0], given, options);
}

// Throws InputError unless it could be this tuning's result.
Recipe rival_in(const std::string& path, const TuneResult& result) {
  Recipe recipe = load_recipe(path);
  if (const auto key = tune::conflicting_key(recipe, result.given, result.examples.images[0])) {
    throw InputError(path +
                     ": the current recipe must be for the same markers, and have each step that you give, but " +
                     "it differs in the key " + *key);
  }
  require_image_recipe(path, recipe);
  return recipe;
}

std::optional<Recipe> rival_in_output(const TuneResult& result) try {
  if (kind_of(result.recipe_file) != FileKind::regular) return std::nullopt;
  return rival_in(result.recipe_file, result);
} catch (const InputError&) {
  return std::nullopt;  // it is for another job, and the rule for outputs lets it be replaced
}

// Unless the user names one, it is the better of what `synapses` would do with the same flags, and of the recipe that
// the output would replace.
std::optional<tune::Current> current_recipe(const TuneRequest& request, const TuneResult& result,
                                            const std::optional<Recipe>& named, const tune::Settings& settings) {
  std::optional<tune::Current> best;
  const auto consider = [&](const Recipe& recipe, const std::string& file) {
    tune::Current current = tune::score_current(result.examples.images, recipe, settings);
    current.file = file;
    current.is_default = file.empty();
    if (!best || current.score.f1() >= best->score.f1()) best = std::move(current);
  };
  if (named) {
    consider(*named, request.current.value_or(""));
    return best;
  }
  if (!result.given.needs_thresholds || !result.given.thresholds.empty()) consider(result.given, "");
  // A second run finds its own result there, and must say the same as the first.
  const std::optional<Recipe> earlier = rival_in_output(result);
  if (!earlier) return best;
  const auto is_earlier = [text = recipe_json(*earlier)](const Recipe& recipe) { return recipe_json(recipe) == text; };
  if (!is_earlier(result.tuning.recipe) && !(best && is_earlier(best->recipe))) consider(*earlier, request.output);
  return best;
}

// It counts just what was scored, so it names the region too.
std::string next_command(const TuneRequest& request, const TuneResult& result) {
  const bool one_marker = result.examples.images[0].segmentation.markers.size() == 1;
  std::vector<std::string> words{!request.points ? "batch" : one_marker ? "solve" : "synapses"};
  std::ranges::transform(request.inputs, std::back_inserter(words), as_operand);
  words.insert(words.end(), {"--recipe", as_operand(request.output)});
  if (!result.given.region_path.empty()) words.insert(words.end(), {"--region", as_operand(result.given.region_path)});
  if (result.given.width != 0) words.insert(words.end(), {"--width", level_text(result.given.width)});
  if (result.given.own_planes) words.insert(words.end(), {"--region-planes", "own"});
  words.insert(words.end(), {"-o", request.points ? "count.hcert" : "results"});
  if (request.points) words.emplace_back("--check");
  return solver::shell_command("homcert", words);
}

TuneResult fit_and_save(const TuneRequest& request, Host& host) {
  TuneResult result{recipe_to_hold(request.recipe), request.output};
  tune::Settings settings{.threads = request.solving.threads,
                          .on_progress = [&](double share) { host.show(coded("searching"), share); }};
  if (request.tolerance) settings.tolerance = tune::read_decimal(*request.tolerance).value_or(0);
  host.show(coded("reading"), 0);
  const tune::Examples& examples = result.examples = read_examples(request, result.given);

  // The outputs are opened first, so that a bad path does not cost a search.
  Lines inputs = examples.files;
  inputs.insert(inputs.end(), {request.recipe.file.value_or(""), result.given.region_path});
  std::optional<Recipe> named;
  if (const auto& path = request.current) {
    if (!solver::thresholds_vary(result.given)) {
      throw InputError(*path + ": there is no fit to compare it with, since every threshold is given");
    }
    named = rival_in(*path, result);
    if (identity_of(*path) != identity_of(request.output)) inputs.push_back(*path);
  }
  outputs::Files files(std::move(inputs), request.overwrite);
  AtomicFile& recipe_file = files.add(request.output, outputs::Kind::recipe);
  AtomicFile* report_file = request.report ? &files.add(*request.report, outputs::Kind::tuning_report) : nullptr;
  result.tuning = tune::fit_recipe(examples.images, result.given, settings);
  if (auto current = result.tuning.folds == 0 ? std::nullopt : current_recipe(request, result, named, settings)) {
    if (current->file.starts_with(request.scratch)) current->file.erase(0, request.scratch.size());
    result.tuning = tune::keep_the_better(result.tuning, std::move(*current), examples.images, result.given);
  }
  result.next_command = next_command(request, result);
  host.show(coded("writing"), 0);
  recipe_file.write(recipe_file_text(result.tuning.recipe, request.output));
  if (report_file != nullptr) report_file->write(tune::tuning_html(examples, result.tuning, result.next_command));
  files.commit();
  return result;
}

Json score_json(const tune::Score& score) {
  return {{"precision", score.precision()}, {"recall", score.recall()}, {"f1", score.f1()},
          {"found", score.found},           {"missed", score.missed},   {"extra", score.extra},
          {"count", score.objects()}};
}

Json estimate_json(const tune::Score& held_out, const tune::Score& fitted, size_t folds, bool by_image) {
  Json node = score_json(held_out);
  node.erase("count");
  node["f1_interval"] = held_out.f1_interval();
  node["validation"] = folds == 0 ? "none" : by_image ? "images" : "strips";
  node["folds"] = folds;
  node["fitted"] = score_json(fitted);
  return node;
}

void add_contest(Json& node, const tune::Tuning& tuning) {
  const auto with_recipe = [](Json scores, const Recipe& recipe) {
    scores["recipe"] = parse_json(recipe_json(recipe));
    return scores;
  };
  const auto add_current = [&](const tune::Current& current) {
    node["current"] = with_recipe(score_json(current.score), current.recipe);
    node["current"]["file"] = current.file.empty() ? Json() : Json(current.file);
  };
  node["kept"] = tuning.folds == 0 ? "current" : "search";
  node["current"] = node["search"] = nullptr;
  if (const auto& contest = tuning.contest) {
    add_current(contest->current);
    node["search"] = with_recipe(estimate_json(contest->held_out, contest->fitted, contest->folds, contest->by_image),
                                 contest->recipe);
  } else if (tuning.folds == 0) {
    add_current({tuning.recipe, tuning.fitted});
  } else {
    node["search"] =
        with_recipe(estimate_json(tuning.held_out, tuning.fitted, tuning.folds, tuning.by_image), tuning.recipe);
  }
}

}  // namespace

TuneResult run_tuning(const TuneRequest& request, Host& host) try {
  TuneResult result = fit_and_save(request, host);
  for (const auto* warnings : {&result.examples.warnings, &result.tuning.warnings}) {
    for (const Message& warning : *warnings) result.warnings.push_back(seen_from(request.scratch, warning));
  }
  return result;
} catch (const InputError& error) {
  throw Fault(seen_from(request.scratch, message_of(error)));
}

Json result_json(const TuneResult& result) {
  const tune::Tuning& tuning = result.tuning;
  Json node = estimate_json(tuning.held_out, tuning.fitted, tuning.folds, tuning.by_image);
  node["verdict"] = "unverified";
  node["marks"] = tuning.fitted.marks();
  node["tolerance"] = tuning.tolerance;
  add_contest(node, tuning);
  for (size_t i = 0; i < result.examples.images.size(); ++i) {
    const tune::Comparison& comparison = tuning.comparisons[i];
    Json image = score_json(comparison.score());
    image["name"] = result.examples.images[i].name;
    image["missed_at"] = tune::places_json(comparison.missed);
    image["extra_at"] = tune::places_json(comparison.extra);
    node["images"].push_back(std::move(image));
  }
  node["recipe"] = parse_json(recipe_json(tuning.recipe));
  node["recipe_file"] = result.recipe_file;
  node["notes"] = result.examples.notes;
  add_warnings(node, result.warnings);
  node["next_command"] = result.next_command;
  return node;
}

}  // namespace homcert::lab
