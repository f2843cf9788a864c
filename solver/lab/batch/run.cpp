#include "solver/lab/batch/run.hpp"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "common/io/paths.hpp"
#include "common/io/places.hpp"
#include "solver/lab/batch/experiment.hpp"
#include "solver/lab/batch/files.hpp"
#include "solver/lab/batch/findings.hpp"
#include "solver/lab/batch/names.hpp"
#include "solver/lab/batch/plan.hpp"
#include "solver/lab/batch/receipts.hpp"
#include "solver/lab/batch/result.hpp"
#include "solver/lab/batch/unlisted.hpp"
#include "solver/lab/saved_recipe.hpp"

namespace homcert::lab {
namespace {

using batch::Plan, batch::Row;

// The innermost folder that holds every source.
std::string sources_folder(const Plan& plan, const std::string& shared_region) {
  const std::string base = normal_path(plan.base);
  std::string folder = base;
  const auto widen = [&](const std::string& path) {
    const std::string file = name_key(normal_path(path));
    // No folder holds two drives.
    while (!file.starts_with(name_key(folder)) && folder.size() > root_size(folder)) {
      folder.erase(folder.rfind('/', folder.size() - 2) + 1);
    }
  };
  if (!shared_region.empty()) widen(shared_region);
  for (const size_t number : plan.usable_rows()) {
    const Row& row = plan.rows[number];
    for (const std::string& file : row.files) widen(plan.path_of(file));
    if (!row.region.empty()) widen(plan.path_of(row.region));
  }
  return folder == base ? plan.base : folder;
}

void settle_barcode(const BatchRequest& request, Recipe& recipe) {
  recipe.barcode = recipe.barcode || recipe.has_barcode_keys();
  if (request.bars && !recipe.barcode) throw Fault(coded("bars_need_barcodes"));
  if (recipe.barcode && recipe.triangulate) throw Fault(coded("triangulate_with_barcode"));
  if (!recipe.barcode || recipe.prominence) return;
  if (request.objects || request.labels) throw Fault(coded("objects_need_prominence"));
  if (!request.reference.empty()) throw Fault(coded("reference_needs_counts"));
}

void settle_region(const BatchRequest& request, Recipe& recipe) {
  std::string& region = recipe.region_path;
  if (request.own_regions) {
    recipe.region = true;
    region.clear();
  }
  if (request.same_region && region.empty()) throw Fault(coded("same_region_needs_file"));
  if (region.empty()) return;
  const FileKind kind = kind_of(region);
  if (kind == FileKind::missing) throw InputError("the region " + region + " is missing");
  if (kind == FileKind::other) throw InputError(region + ": the region must be a regular file");
}

batch::Settings settings_for(const BatchRequest& request) {
  if (request.output.empty()) throw InputError("the name of the output folder is empty");
  Recipe recipe = request.recipe.settled();
  settle_barcode(request, recipe);
  settle_region(request, recipe);
  if (request.project_every == 0) throw Fault(coded("bad_project_every"));
  recipe.project = recipe.project || request.project_every;
  const std::string output =
      (request.output.starts_with('-') ? "./" : "") + request.output + (request.output.ends_with('/') ? "" : "/");
  return {.output = output,
          .recipe = recipe,
          .limits = request.limits,
          .options = request.solving,
          .reports = request.reports,
          .objects = request.objects,
          .labels = request.labels,
          .bars = request.bars,
          .takes_receipts = request.joins_parts};
}

WorkerLimits limits_of_rows(const batch::Settings& settings) {
  const std::optional<double> cap = settings.limits.mebibytes;
  return {settings.options.threads, cap ? std::optional(static_cast<uint64_t>(std::ceil(*cap))) : std::nullopt};
}

// Completes the settings.
Plan plan_for(const BatchRequest& request, batch::Part part, batch::Settings& settings, Host& host) {
  host.require_checker(checker_program);
  const batch::FolderOptions options{request.pattern, request.excluded, request.output, request.same_region};
  Plan plan = batch::make_plan(request.inputs.at(0), settings.recipe, options, request.project_every.value_or(0), host,
                               limits_of_rows(settings), part);
  settings.sensitivity = request.sensitivity && !settings.recipe.barcode && batch::group_names(plan.rows).size() > 1;
  batch::reference_group(plan.rows, request.reference);  // throws if there is no such group
  return plan;
}

void require_harmless(const BatchRequest& request, const Plan& plan, const batch::Settings& settings) {
  Lines inputs{request.recipe.file.value_or(""), settings.recipe.region_path};
  if (kind_of(request.inputs[0]) != FileKind::folder) inputs.push_back(request.inputs[0]);
  for (const Row& row : plan.rows) {
    for (const std::string& file : row.files) inputs.push_back(plan.path_of(file));
    if (!row.region.empty()) inputs.push_back(plan.path_of(row.region));
  }
  outputs::Guard guard(std::move(inputs), request.overwrite);
  batch::admit_outputs(plan, settings, guard);
  if (const auto& path = request.saving.path) guard.admit(*path, outputs::Kind::recipe);
}

std::vector<batch::Result> count_rows(const Plan& plan, batch::Settings settings, Host& host) {
  std::vector<batch::Result> results(plan.rows.size());
  size_t finished = 0;
  const auto done = [&](size_t number, batch::Result result) {
    host.tell(coded("row_done", {{"done", ++finished},
                                 {"rows", results.size()},
                                 {"name", plan.rows[number].name},
                                 {"verdict", result.verdict},
                                 {"cause", result.message},
                                 {"count", result.count},
                                 {"bars", batch::joined(result.bars, ", ")},
                                 {"reused", result.work == "reused"}}));
    results[number] = std::move(result);
  };
  for (size_t number = 0; number < plan.rows.size(); ++number) {
    if (!plan.rows[number].problem.empty()) done(number, batch::failure(plan.rows[number].problem));
  }
  std::vector<size_t> ready = plan.usable_rows();
  WorkerLimits limits = limits_of_rows(settings);
  if (settings.takes_receipts) {
    const auto receipted = receipted_results(plan, batch::companies_of(plan.rows, ready, 1), settings, host, limits);
    for (const auto& [number, result] : receipted) done(number, result);
    std::erase_if(ready, [&](size_t number) { return receipted.contains(number); });
  }

  // Rows run side by side. Only the threads left over work within a row, and under a cap on memory not even those:
  // their stacks would count.
  limits.at_once = std::clamp<size_t>(ready.size(), 1, limits.at_once);
  settings.options.threads = limits.mebibytes ? 1 : settings.options.threads / limits.at_once;
  // A cap on memory is for each row by itself. A company that crashes is broken up, so that one row fails alone.
  std::vector<batch::Company> companies =
      batch::companies_of(plan.rows, ready, limits.mebibytes ? ready.size() : limits.at_once);
  while (!companies.empty()) {
    const std::vector<batch::Company> taken = std::exchange(companies, {});
    std::vector<size_t> places(taken.size()), answered(taken.size());
    std::iota(places.begin(), places.end(), 0);
    const auto work = [&](size_t place, const Reply& reply) {
      process_rows(plan, taken[place], settings, host,
                   [&](batch::Result result) { reply(result_lines(std::move(result))); });
    };
    const auto take = [&](size_t place, const Answer& answer) {
      const std::span left = std::span(taken[place]).subspan(answered[place]++);
      if (answer.failure.empty() || (taken[place].size() == 1 && !left.empty()))
        return done(left.front(), batch::result_from(answer));
      for (const size_t number : left) companies.push_back({number});
    };
    host.run_rows({places, work, take}, limits);
  }
  return results;
}

[[noreturn]] void refuse_empty_run(const batch::Summary& summary, const std::string& folder) {
  Json values = {{"folder", folder}};
  if (!summary.rows.empty()) values.update({{"row", summary.rows[0].name}, {"cause", summary.results[0].cause}});
  throw Fault(coded("nothing_verified", values));
}

}  // namespace

std::vector<batch::Result> run_batch_part(const BatchRequest& request, batch::Part part, Host& host) {
  batch::Settings settings = settings_for(request);
  settings.writes_receipts = settings.takes_receipts = true;
  Plan plan = plan_for(request, part, settings, host);
  std::erase_if(plan.rows, [](const Row& row) { return row.problem.code == batch::of_another_part; });
  require_harmless(request, plan, settings);
  batch::share_work_folder(settings);
  batch::pin_recipes(plan, settings);
  return count_rows(plan, settings, host);
}

BatchResult run_batch(const BatchRequest& request, Host& host) {
  batch::Settings settings = settings_for(request);
  Plan plan = plan_for(request, {}, settings, host);
  const OpenFile lock = batch::lock_folder(request.output, [&] {
    host.tell(coded("folder_in_use", {{"folder", request.output}}));
  });
  require_harmless(request, plan, settings);
  std::optional<AtomicFile> saved_recipe;
  if (const auto& path = request.saving.path) saved_recipe.emplace(*path);
  const batch::Destination destination(settings);
  batch::pin_recipes(plan, settings);
  for (const std::string& note : plan.notes) host.tell(note);

  const std::string& region = settings.recipe.region_path;
  const Lines audit = settings.limits.added_to({"audit", settings.output, "--sources", sources_folder(plan, region)});
  const bool is_chosen = kind_of(request.inputs[0]) != FileKind::folder || !request.excluded.empty();
  const Lines unlisted = is_chosen ? batch::unlisted_neighbours(plan, region) : Lines();
  batch::Summary summary{{},
                         count_rows(plan, settings, host),
                         settings.recipe,
                         base_name(region),
                         request.reports,
                         request.objects,
                         request.labels,
                         request.reference,
                         HOMCERT_VERSION,
                         request.bars,
                         settings.sensitivity,
                         request.project_every.value_or(0)};
  summary.rows = std::move(plan.rows);
  summary.recipe.region_path.clear();
  if (summary.verified() == 0 && destination.has_earlier_results()) {
    destination.abandon();
    refuse_empty_run(summary, settings.output);
  }
  if (summary.verified() == 0) saved_recipe.reset();
  if (saved_recipe) {
    const Recipe saved = as_saved(settings.recipe, batch::median_thresholds(summary), request.saving);
    saved_recipe->write(recipe_file_text(saved, request.saving.path.value_or("")));
  }
  host.finish_undisturbed();
  batch::SetAside aside = destination.publish(summary);
  if (saved_recipe) saved_recipe->commit();
  return {std::move(summary), settings.recipe, settings.output, std::move(aside), audit, unlisted};
}

}  // namespace homcert::lab
