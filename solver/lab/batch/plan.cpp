#include "solver/lab/batch/plan.hpp"

#include <cerrno>
#include <cstring>
#include <map>

#include "common/io/sha256.hpp"
#include "solver/lab/batch/files.hpp"
#include "solver/lab/batch/names.hpp"

namespace homcert::batch {
namespace {

std::string region_problem(const Row& row, const Recipe& recipe) {
  const bool each_has_one = recipe.region && recipe.region_path.empty();
  if (row.region.empty() && each_has_one) {
    return "the recipe asks for a region, and this image has none";
  }
  if (row.region.empty() || each_has_one) return "";
  return row.region + ": to use a region for each image, put \"region\": true in the recipe";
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
  return (readable.empty() ? "image" : readable) + '-' + sha256(identity).substr(0, hash_digits);
}

}  // namespace

Plan make_plan(const std::string& input, const Recipe& recipe, const FolderOptions& options) {
  const FileKind kind = kind_of(input);
  if (kind == FileKind::missing) throw InputError(input + ": " + std::strerror(errno));
  if (kind != FileKind::folder && (options.pattern || !options.excluded.empty())) {
    throw InputError(input + ": --pattern and --exclude apply only to a folder");
  }
  Plan plan = kind == FileKind::folder ? plan_folder(input, recipe, options) : plan_manifest(input);

  std::map<std::string, size_t> uses;
  for (Row& row : plan.rows) {
    if (row.problem.empty()) row.problem = region_problem(row, recipe);
    row.stem = stem_for(row);
    const size_t use = ++uses[row.stem];
    if (use == 1) continue;
    row.stem += '-' + std::to_string(use);
    plan.notes.push_back(row.name + " is listed again, and is counted again");
  }
  return plan;
}

}  // namespace homcert::batch
