// From a folder or a manifest to the rows of a batch.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "common/recipe/recipe.hpp"
#include "solver/lab/batch/part.hpp"
#include "solver/lab/batch/row.hpp"
#include "solver/lab/host/host.hpp"

namespace homcert::batch {

struct FolderOptions {
  std::optional<std::string> pattern;  // such as "_red,_green", or "none"
  std::vector<std::string> excluded;   // shell patterns for names
  std::string output;                  // never searched
  bool same_region = false;            // the recipe's region is meant for all, whatever lies beside the images
};

// These throw InputError when the input as a whole is unusable. One row's fault is its `problem`.
Plan plan_folder(const std::string& folder, const Recipe& recipe, const FolderOptions& options);
Plan plan_manifest(const std::string& path);
// The same, for a manifest that may lie apart from its images.
Plan read_manifest(const std::string& path);
// Adds a manifest's rows, and opens no file. Its errors do not name the manifest.
void read_manifest_rows(std::string_view bytes, Plan& plan);

// Either of those, with a row for each series and each run of slices, each row held against the recipe, and its stem
// chosen. It completes the recipe.
Plan make_plan(const std::string& input, Recipe& recipe, const FolderOptions& options, uint64_t project_every,
               lab::Host& host, lab::WorkerLimits workers, Part part = {});

// The problem of a row that lies outside that part. Its files are not opened.
constexpr const char* of_another_part = "row_of_another_part";

}  // namespace homcert::batch
