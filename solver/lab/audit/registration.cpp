#include "solver/lab/audit/registration.hpp"

#include <algorithm>
#include <numeric>
#include <set>

#include "common/io/paths.hpp"
#include "common/recipe/inputs.hpp"
#include "solver/lab/audit/file_names.hpp"
#include "solver/lab/batch/files.hpp"
#include "solver/lab/batch/names.hpp"
#include "solver/lab/batch/plan.hpp"
#include "solver/lab/batch/slice_runs.hpp"

namespace homcert::audit {
namespace {

using batch::Row;

// Pairs a batch's verified rows with a manifest's. A registered file is known by its hash where the manifest's path
// leads to it, and else by the name under which the audit found it. What the batch calls it plays no part.
class RowMatching {
 public:
  RowMatching(const batch::Plan& manifest, const batch::Summary& summary, Findings& findings)
      : manifest_(manifest), summary_(summary), findings_(findings), partners_(summary.rows.size()) {
    for (const Row& registered : manifest.rows) registered_names_.insert(printable(registered.name));
    auto confirmed = findings.results.begin();
    for (const size_t row : summary.verified_rows()) {
      const FoundSource& first = confirmed->sources.at(0);
      by_first_file_.emplace(first.sha256, row);
      by_first_file_.emplace(printable(base_name(first.path)), row);
      results_[row] = &*confirmed++;
    }
  }

  // For each row of the batch, the registered one, or null.
  std::vector<const Row*> run() {
    // One image may be listed several times, so rows that agree in everything are paired first.
    std::vector<std::pair<const Row*, Part>> open;
    for (const Row& registered : manifest_.rows) {
      for (const Part& part : parts_meant_by(registered)) {
        if (!pair(registered, part, true)) open.emplace_back(&registered, part);
      }
    }
    for (const auto& [registered, part] : open) {
      if (pair(*registered, part, false)) continue;
      std::vector<std::string> which = registered->files;
      if (part.series > 1 || registered->series != 0) which.push_back("series " + std::to_string(part.series));
      if (part.run) which.push_back("slices " + part.run->text());
      differ(registered->name, "the batch has no count for this registered row (" + batch::joined(which, ", ") + ')');
    }
    for (const size_t row : summary_.verified_rows()) {
      if (partners_[row] == nullptr) differ(summary_.rows[row].name, "the registered manifest has no such row");
    }
    return partners_;
  }

 private:
  struct Part {
    uint64_t series;
    std::optional<SliceRange> run = {};
  };

  void differ(const std::string& row, const std::string& text) { findings_.differences.push_back({row, text}); }

  // Empty if the file is not there.
  const std::string& hash_of(const std::string& file) {
    const auto [known, is_new] = hashes_.emplace(file, "");
    const FileKind kind = kind_of(manifest_.path_of(file));
    if (is_new && (kind == FileKind::regular || kind == FileKind::folder)) {
      known->second = read_input(manifest_.path_of(file), 1).sha256.get();
    }
    return known->second;
  }

  bool is_file(const std::string& file, const FoundSource& source) {
    return hash_of(file).empty() ? is_named(source.path, file) : hash_of(file) == source.sha256;
  }

  std::vector<size_t> rows_with_files_of(const Row& registered) {
    const std::string& first = registered.files.at(0);
    const auto [begin, end] =
        by_first_file_.equal_range(hash_of(first).empty() ? printable(base_name(first)) : hash_of(first));
    std::vector<size_t> rows;
    for (auto next = begin; next != end; ++next) {
      std::vector<FoundSource> markers = results_.at(next->second)->sources;
      if (markers.back().role == "region") markers.pop_back();
      const auto same = [&](const std::string& file, const FoundSource& source) { return is_file(file, source); };
      if (std::ranges::equal(registered.files, markers, same)) rows.push_back(next->second);
    }
    return rows;
  }

  // As in a batch, a row without a series stands for each one, unless the recipe chooses.
  std::vector<uint64_t> series_meant_by(const Row& registered) {
    if (const uint64_t chosen = registered.series != 0 ? registered.series : summary_.recipe.series) return {chosen};
    const std::vector<size_t> rows = rows_with_files_of(registered);
    std::vector<uint64_t> all(rows.empty() ? 1 : summary_.results[rows[0]].coverage.series);
    std::iota(all.begin(), all.end(), 1);
    return all;
  }

  std::vector<Part> parts_meant_by(const Row& registered) {
    std::map<uint64_t, uint64_t> depths;  // by series
    for (const size_t row : rows_with_files_of(registered)) {
      depths[std::max<uint64_t>(summary_.series_of(row), 1)] = summary_.results[row].coverage.slices;
    }
    std::vector<Part> parts;
    for (const uint64_t series : series_meant_by(registered)) {
      if (summary_.project_every == 0 || !depths.contains(series)) {
        parts.push_back({series});
        continue;
      }
      for (const SliceRange& run : batch::runs_of_slices(depths[series], summary_.recipe, summary_.project_every)) {
        parts.push_back({series, run});
      }
    }
    return parts;
  }

  std::vector<std::string> departures(const Row& registered, size_t number) {
    const Row& row = summary_.rows[number];
    std::vector<std::string> found;
    const auto compare = [&](const char* what, const std::string& used, const std::string& required) {
      const auto shown = [](const std::string& text) { return text.empty() ? "none" : spelled_out(text); };
      if (printable(used) == printable(required)) return;
      found.push_back(
          batch::joined({"its ", what, " is ", shown(used), ", but the registered one is ", shown(required)}, ""));
    };
    compare("group", row.group, registered.group);
    compare("animal", row.animal, registered.animal);
    // A row that was registered without a name may have any but another row's.
    const bool has_own_name = !registered.name.starts_with(registered.files[0]) || registered_names_.contains(row.name);
    const bool is_part = (row.series != 0 || row.z_range) && row.name.starts_with(printable(registered.name) + ' ');
    if (has_own_name && !is_part) compare("name", row.name, registered.name);
    if (!registered.thresholds.empty() || !row.thresholds.empty()) {
      const auto thresholds = [&](const Row& of) {
        return Recipe{.thresholds = recipe_for(summary_.recipe, of).thresholds};
      };
      if (const auto difference = recipe_difference(thresholds(row), thresholds(registered))) {
        found.push_back("it does not follow the registered manifest: " + *difference);
      }
    }
    const FoundSource& last = results_.at(number)->sources.back();
    const bool same_region =
        registered.region.empty() ? row.region.empty() : last.role == "region" && is_file(registered.region, last);
    if (!same_region) {
      found.push_back(registered.region.empty() ? "it has a region of its own, but the registered row has none"
                                                : "it was not counted in the registered region, " + registered.region);
    }
    return found;
  }

  bool pair(const Row& registered, const Part& part, bool exactly) {
    for (const size_t row : rows_with_files_of(registered)) {
      if (partners_[row] != nullptr || std::max<uint64_t>(summary_.series_of(row), 1) != part.series ||
          summary_.rows[row].z_range != part.run)
        continue;
      const std::vector<std::string> found = departures(registered, row);
      if (exactly && !found.empty()) continue;
      for (const std::string& text : found) differ(summary_.rows[row].name, text);
      partners_[row] = &registered;
      return true;
    }
    return false;
  }

  const batch::Plan& manifest_;
  const batch::Summary& summary_;
  Findings& findings_;
  std::vector<const Row*> partners_;
  std::set<std::string> registered_names_;
  std::map<size_t, const Confirmed*> results_;        // by row
  std::multimap<std::string, size_t> by_first_file_;  // its hash, and its name
  std::map<std::string, std::string> hashes_;         // by the manifest's names
};

}  // namespace

Registration::Registration(const Request& request) : project_every_(request.project_every) {
  if (const auto& path = request.manifest) {
    for (const Row& row : manifest_.emplace(batch::read_manifest(*path)).rows) {
      if (!row.problem.empty()) throw Fault(about(*path, row.problem));
    }
  }
  if (!request.recipe) return;
  Recipe& recipe = recipe_.emplace(manifest_.value_or(batch::Plan()).completed(load_recipe(*request.recipe)));
  recipe.barcode = recipe.barcode || recipe.has_barcode_keys();
  recipe.project = recipe.project || project_every_;
  for (const std::string& path : {recipe.region_path, recipe.within.path, recipe.outside.path}) {
    if (!path.empty()) hashes_[path] = read_input(path, 1).sha256.get();
  }
}

void Registration::compare_recipe(const Confirmed& result, const Row& registered, Findings& findings) const {
  if (!recipe_) return;
  const auto differ = [&](const std::string& how) {
    findings.differences.push_back({result.name, "it does not follow the registered recipe: " + how});
  };
  Recipe required = recipe_for(*recipe_, registered);
  required.region = required.has_region() || !registered.region.empty();
  if (required.needs_thresholds && required.thresholds.empty()) {
    throw InputError("the registered recipe needs thresholds, and no registered manifest gives them for " +
                     result.name);
  }
  if (const auto difference = recipe_difference(parse_recipe(result.recipe), required)) return differ(*difference);
  // The gates' files and the region's are the last sources, in this order.
  auto source = result.sources.rbegin();
  for (const auto& [is_used, path] : {std::pair(required.region, registered.region.empty() ? required.region_path : ""),
                                      {required.outside.is_file, required.outside.path},
                                      {required.within.is_file, required.within.path}}) {
    if (!is_used) continue;
    if (!path.empty() && source->sha256 != hashes_.at(path))
      differ("it was not counted in the region or by the stain of " + path);
    ++source;
  }
}

void Registration::compare_report(Findings& findings) const {
  if (manifest_) findings.differences.push_back({"", "it is one report, and not the batch of the registered manifest"});
  for (const Confirmed& result : findings.results) compare_recipe(result, {}, findings);
}

void Registration::compare_batch(const batch::Summary& summary, Findings& findings) const {
  if ((recipe_ || project_every_) && summary.project_every != project_every_.value_or(0)) {
    const auto runs = [](uint64_t slices) { return slices == 0 ? "none" : std::to_string(slices); };
    findings.differences.push_back({"", "its --project-every is " + runs(summary.project_every) +
                                            ", but the registered one is " + runs(project_every_.value_or(0))});
    return;
  }
  const std::vector<const Row*> partners =
      manifest_ ? RowMatching(*manifest_, summary, findings).run() : std::vector<const Row*>(summary.rows.size());
  auto confirmed = findings.results.begin();
  for (const size_t row : summary.verified_rows()) {
    const Confirmed& result = *confirmed++;
    if (manifest_ && partners[row] == nullptr) continue;
    Row registered = partners[row] != nullptr ? *partners[row] : Row();
    // A batch gives each series its row, whatever was registered.
    if (recipe_ && recipe_->series == 0 && registered.series == 0) registered.series = summary.rows[row].series;
    const std::optional<SliceRange>& run = summary.rows[row].z_range;
    if (recipe_ && run && recipe_->z_range != summary.recipe.z_range) {
      findings.differences.push_back(
          {result.name, "it does not follow the registered recipe: its \"z_range\" differs"});
    }
    registered.z_range = run;
    compare_recipe(result, registered, findings);
  }
}

}  // namespace homcert::audit
