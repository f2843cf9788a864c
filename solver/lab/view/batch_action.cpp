// Run batch. The command names the user's own folder or manifest, unless only a new manifest can say what is meant.

#include "common/io/paths.hpp"
#include "common/io/places.hpp"
#include "solver/lab/batch/files.hpp"
#include "solver/lab/batch/names.hpp"
#include "solver/lab/batch/plan.hpp"
#include "solver/lab/batch/summary.hpp"
#include "solver/lab/view/actions.hpp"
#include "solver/lab/view/manifest.hpp"
#include "solver/lab/view/refusal.hpp"

namespace homcert::view {
namespace {

using Words = std::vector<std::string>;

void require_alike(const BatchRegions& regions) {
  const auto share = [&](size_t some) { return std::to_string(some) + " of " + std::to_string(regions.images); };
  if (regions.with_region != 0 && regions.with_region != regions.images) {
    throw Refusal("only " + share(regions.with_region) +
                  " images have a region, and a batch counts all alike. Draw one on each, or switch off \"Count only "
                  "within the region\"");
  }
  if (regions.traced != 0 && regions.traced != regions.images) {
    throw Refusal("only " + share(regions.traced) +
                  " images have a traced dendrite, and a batch counts all alike. Trace each, or outline each");
  }
}

// The batch leaves out only its own folder, and not the rest of the view's.
Words excluded_from_folder(const Invocation& invocation, const OutputFolder& output) {
  Words patterns = invocation.excluded;
  const std::string within = path_between(resolved_path(invocation.inputs[0]), resolved_path(output.path()));
  if (is_absolute(within) || within.starts_with('.')) return patterns;
  std::string& pattern = patterns.emplace_back();
  for (const char letter : within) {
    if (letter == '\\') pattern += letter;
    pattern += letter == '*' || letter == '?' || letter == '[' ? std::string{'[', letter, ']'} : std::string{letter};
  }
  return patterns;
}

// The worker reads a copy of the settings, and so cannot know that one of its pinned recipes was their source.
void spare_starting_recipe(const Invocation& invocation, const std::string& batch_folder) {
  if (!status_of(invocation.recipe_file).exists()) return;
  if (identity_of(folder_of(resolved_path(invocation.recipe_file))) == identity_of(batch_folder + "/pinned")) {
    throw Refusal(
        "the view started from a pinned recipe of the earlier batch, which this one would replace. Run it again, and "
        "choose \"Keep both\"");
  }
}

Words batch_command(const lab::BatchRequest& request) {
  Words arguments{"batch", request.inputs[0]};
  if (request.pattern) arguments.push_back("--pattern=" + *request.pattern);
  for (const std::string& pattern : request.excluded) arguments.push_back("--exclude=" + pattern);
  arguments.insert(arguments.end(), {"--recipe", request.recipe.file.value_or("")});
  if (request.same_region)
    arguments.insert(arguments.end(), {"--region", request.recipe.keys.at(0).second, "--same-region"});
  if (!request.reference.empty()) arguments.push_back("--reference=" + request.reference);
  arguments.insert(arguments.end(), {"-o", request.output});
  return arguments;
}

}  // namespace

Task::Work batch_work(const Invocation& invocation, const Collection& collection, const Settings& settings,
                      const std::vector<Drawing>& drawings, OutputFolder& output, Earlier earlier) {
  const BatchRegions regions = survey_regions(collection, settings, drawings);
  require_alike(regions);
  const bool has_regions = regions.with_region != 0;
  const bool overrides_own = regions.any_own && (!has_regions || !collection.shared_region.empty());
  const bool needs_manifest = collection.kind == Collection::Kind::files || regions.any_drawn || overrides_own ||
                              has_new_thresholds(collection, settings, drawings);
  const bool shares_region = has_regions && !needs_manifest && !regions.any_own;
  Words endings{"", ".recipe.json"};
  if (needs_manifest) endings.emplace_back(".csv");
  const std::string name = claim_stem(output, "batch", endings, earlier);
  spare_starting_recipe(invocation, output.path_of(name));

  const Recipe recipe = recipe_for_all(settings, regions);
  const std::string recipe_path = output.path_of(name + ".recipe.json");
  const std::string manifest_path = output.path_of(name + ".csv");

  lab::BatchRequest request{request_for(invocation)};
  request.inputs = {needs_manifest ? manifest_path : as_operand(invocation.inputs[0])};
  if (!needs_manifest && collection.kind == Collection::Kind::folder) {
    request.pattern = invocation.pattern;
    request.excluded = excluded_from_folder(invocation, output);
  }
  request.recipe.file = recipe_path;
  if (shares_region) request.recipe.keys.emplace_back("region", collection.shared_region);
  request.same_region = shares_region;
  request.reference = invocation.reference;
  request.output = output.path_of(name);
  Json named = command_json(invocation, batch_command(request));
  named["link"] = name + '/' + batch::index_name;

  std::shared_ptr<outputs::Files> files = output.new_files();
  request.recipe.file = staged(*files, recipe_path, outputs::Kind::recipe, recipe_file_text(recipe, recipe_path));
  if (needs_manifest) {
    request.inputs = {
        staged(*files, manifest_path, outputs::Kind::manifest, manifest_text(collection, settings, drawings, output))};
  }
  output.publish(name);
  return [request, named, files](Task& task) {
    const Json result = run_apart(request_json(request), task);
    files->commit();
    Outcome outcome{{{"verified", result.at("verified")}, {"images", result.at("images")}}, named};
    outcome.named["summary"] = batch::joined(result.at("lines").get<Words>(), "\n");
    return outcome;
  };
}

}  // namespace homcert::view
