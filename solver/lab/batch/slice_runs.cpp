#include "solver/lab/batch/slice_runs.hpp"

#include "common/recipe/inputs.hpp"
#include "solver/lab/batch/files.hpp"

namespace homcert::batch {
namespace {

// Of the rows whose first file can be read. The others' own work names the cause.
std::map<size_t, uint64_t> depths_of(const Plan& plan, const Recipe& recipe, lab::Host& host,
                                     lab::WorkerLimits workers) {
  const auto work = [&](size_t number, const lab::Reply& reply) {
    const Row& row = plan.rows[number];
    const std::string path = plan.path_of(row.files.at(0));
    if (kind_of(path) == FileKind::other) return;
    reply(
        {std::to_string(read_input(path, 1).open_image({recipe_for(recipe, row).series, recipe.axes})->info().depth)});
  };
  std::map<size_t, uint64_t> depths;
  const auto done = [&](size_t number, const lab::Answer& answer) {
    if (!answer.lines.empty()) depths[number] = std::stoull(answer.lines[0]);
  };
  host.run_rows({plan.usable_rows(), work, done}, workers);
  return depths;
}

}  // namespace

std::vector<SliceRange> runs_of_slices(uint64_t depth, const Recipe& recipe, uint64_t length) {
  const SliceRange all = recipe.z_range.value_or(SliceRange{1, depth});
  std::vector<SliceRange> runs;
  for (uint64_t first = all.first; all.last <= depth && all.last + 1 - first >= length; first += length) {
    runs.push_back({first, first + length - 1});
  }
  return runs;
}

void split_into_runs(Plan& plan, const Recipe& recipe, uint64_t length, lab::Host& host, lab::WorkerLimits workers) {
  const std::map<size_t, uint64_t> depths = depths_of(plan, recipe, host, workers);
  std::vector<Row> rows;
  for (size_t number = 0; number < plan.rows.size(); ++number) {
    Row& whole = plan.rows[number];
    const uint64_t depth = depths.contains(number) ? depths.at(number) : 0;
    const std::vector<SliceRange> runs = runs_of_slices(depth, recipe, length);
    for (const SliceRange& run : runs) {
      Row& row = rows.emplace_back(whole);
      row.z_range = run;
      row.name += " z" + run.text();
    }
    if (!runs.empty()) continue;
    const SliceRange all = recipe.z_range.value_or(SliceRange{1, depth});
    if (depth != 0 && all.last <= depth)
      whole.problem = coded("too_few_slices", {{"slices", all.size()}, {"run", length}});
    rows.push_back(std::move(whole));
  }
  plan.rows = std::move(rows);
}

}  // namespace homcert::batch
