#include "solver/lab/batch/plan.hpp"

#include <algorithm>
#include <cerrno>
#include <cstring>
#include <map>

#include "common/format/claim_text.hpp"
#include "common/io/sha256.hpp"
#include "common/io/words.hpp"
#include "solver/lab/batch/files.hpp"
#include "solver/lab/batch/names.hpp"
#include "solver/lab/batch/series.hpp"
#include "solver/lab/batch/shared_region.hpp"
#include "solver/lab/batch/slice_runs.hpp"

namespace homcert::batch {
namespace {

Message region_problem(const Row& row, const Recipe& recipe) {
  const bool each_has_one = recipe.region && recipe.region_path.empty();
  if (row.region.empty() && each_has_one) {
    return "the recipe asks for a region, and this image has none";
  }
  if (row.region.empty() || each_has_one) return {};
  return coded("region_not_asked_for", {{"region", row.region}});
}

Message marker_problem(const Plan& plan, const Row& row, const Recipe& recipe) {
  const std::vector<uint64_t>& channels = recipe.channels;
  if (row.files.size() <= recipe.gate_files()) return coded("gate_file_missing");
  const size_t files = row.files.size() - recipe.gate_files();
  const size_t markers = files == 1 ? std::max<size_t>(channels.size(), 1) : files;
  if (row.thresholds.size() > 1 && row.thresholds.size() != markers) {
    return coded("thresholds_for_other_markers", {{"thresholds", row.thresholds.size()}, {"markers", markers}});
  }
  if (markers == 1 && recipe.thresholds.size() == 2 && recipe.thresholds[0].method == Threshold::Method::value &&
      recipe.thresholds[1].method == Threshold::Method::percentile) {
    return "the recipe has thresholds for 2 markers, but this row has a single image; for one percentile, write a "
           "point, as in 99.5%";
  }
  if (const std::optional<size_t> wanted = markers_listed(recipe); wanted && *wanted != markers) {
    return coded("recipe_for_other_markers", {{"wanted", *wanted}, {"markers", markers}});
  }
  for (size_t i = 0; i < files; ++i) {
    const std::optional<FileIdentity> file = identity_of(plan.path_of(row.files[i]));
    for (size_t j = 0; file && j < i; ++j) {
      const bool same_channel = i >= channels.size() || channels[i] == channels[j];
      if (same_channel && file == identity_of(plan.path_of(row.files[j]))) {
        return row.files[i] + ": the same file is given for two markers";
      }
    }
  }
  return {};
}

Message problem_under(const Recipe& recipe, const Plan& plan, const Row& row) {
  if (row.series != 0 && recipe.series != 0 && row.series != recipe.series) {
    return "the manifest asks for series " + std::to_string(row.series) + ", but the recipe for series " +
           std::to_string(recipe.series);
  }
  // Otsu's threshold for one image among fixed ones would be an accident.
  if (plan.lists_thresholds && row.thresholds.empty() && recipe.thresholds.empty()) {
    return coded("threshold_missing");
  }
  const Message problem = region_problem(row, recipe);
  return problem.empty() ? marker_problem(plan, row, recipe) : problem;
}

void review_thresholds(Plan& plan, const Recipe& recipe) {
  const size_t own = std::ranges::count_if(plan.rows, [](const Row& row) { return !row.thresholds.empty(); });
  if (recipe.needs_thresholds && recipe.thresholds.empty() && !plan.lists_thresholds) {
    throw Fault(coded("batch_needs_thresholds"));
  }
  if (own > 0 && !recipe.thresholds.empty()) {
    plan.notes.push_back("the manifest's thresholds replace the recipe's in " + counted(own, "row", "rows"));
  }
}

// Safe in a path, a link and a command. It depends on this row alone, so that adding rows renames
// nothing, and its hash keeps equal names in different folders apart.
std::string stem_for(const Row& row) {
  constexpr size_t most_letters = 80;
  constexpr size_t hash_digits = 12;
  std::string readable;
  for (const char letter : without_extension(row.name)) {
    if (is_letter(letter) || is_digit(letter)) {
      readable += letter;
    } else if (!readable.empty() && !readable.ends_with('_')) {
      readable += '_';
    }
  }
  if (readable.size() > most_letters) readable.erase(0, readable.size() - most_letters);
  std::string identity = row.name + '\0' + row.region;
  for (const std::string& file : row.files) identity += '\0' + file;
  if (row.series != 0) identity += '\0' + std::to_string(row.series);
  return (readable.empty() ? "image" : readable) + '-' + sha256(identity).substr(0, hash_digits);
}

}  // namespace

Plan make_plan(const std::string& input, Recipe& recipe, const FolderOptions& options, uint64_t project_every,
               lab::Host& host, lab::WorkerLimits workers, Part part) {
  const FileKind kind = kind_of(input);
  if (kind == FileKind::missing) throw InputError(input + ": " + std::strerror(errno));
  if (kind != FileKind::folder && (options.pattern || !options.excluded.empty())) {
    throw Fault(about(input, coded("pattern_needs_folder")));
  }
  Plan plan = kind == FileKind::folder ? plan_folder(input, recipe, options) : plan_manifest(input);
  recipe = plan.completed(recipe);
  for (const auto& [name, gate] :
       {std::pair<std::string, const Gate*>("within", &recipe.within), {"outside", &recipe.outside}}) {
    if (!gate->path.empty())
      throw Fault(coded("gate_file_in_batch", {{"key", control("--" + name)}, {"column", name}}));
  }
  review_thresholds(plan, recipe);
  if (!recipe.region_path.empty() && !options.same_region) review_shared_region(plan, recipe.region_path);
  for (size_t number = 0; number < plan.rows.size(); ++number) {
    Row& row = plan.rows[number];
    if (!part.has(number, plan.rows.size())) row.problem = coded(of_another_part);
    if (row.problem.empty()) row.problem = problem_under(recipe, plan, row);
  }
  arrange_series(plan, host, workers, recipe.series == 0, kind == FileKind::folder);
  if (project_every != 0) split_into_runs(plan, recipe, project_every, host, workers);

  std::map<std::string, size_t> uses;
  for (Row& row : plan.rows) {
    row.stem = stem_for(row);
    const size_t use = ++uses[row.stem];
    if (use > 1) row.stem += '-' + std::to_string(use);
  }
  return plan;
}

}  // namespace homcert::batch
