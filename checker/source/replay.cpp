// A matching hash proves nothing by itself, since a solver can copy one. So the recipe is followed
// again, and all that it yields is compared with the certificate.
#include "checker/source/replay.hpp"

#include <algorithm>

#include "checker/source/compare.hpp"
#include "checker/source/in_memory.hpp"
#include "checker/source/required_recipe.hpp"
#include "checker/source/roles.hpp"
#include "common/image/refusals.hpp"
#include "common/recipe/densities.hpp"
#include "common/recipe/derived.hpp"
#include "common/recipe/prepare.hpp"

namespace homcert::checker {
namespace {

using Corrections = std::vector<Message>;

// Adds what has changed in the reading of these files since the certificate's version. False if
// nothing of that kind has.
bool add_corrections(Corrections& all, const Head& head, const std::vector<Revision>& revisions,
                     Revision::Kind kind) {
  bool found = false;
  for (const Revision& revision : revisions) {
    if (head.version >= revision.version || revision.kind != kind) continue;
    found = true;
    if (std::ranges::count(all, revision.what) == 0) all.push_back(revision.what);
  }
  return found;
}

Message in_a_row(const Corrections& all) { return coded("corrections", {{"revisions", all}}); }

std::string advice_on(const Head& head, const std::vector<Revision>& revisions) {
  Corrections all;
  if (!add_corrections(all, head, revisions, Revision::Kind::pixels)) return "";
  return ". Format version " + std::to_string(head.version) +
         " misread these files, and that has been corrected: " + say(in_a_row(all)) +
         ". Run homcert on them again to make a new certificate";
}

// For a recipe that cannot be followed, so that nothing is known of the files yet.
std::vector<Revision> revisions_of(std::vector<Input> files, const std::optional<Input>& region) {
  if (region) files.push_back(*region);
  std::vector<Revision> revisions;
  for (const Input& file : files) {
    try {
      if (file.is_image()) {
        std::ranges::copy(file.open_image({1})->info().revisions, std::back_inserter(revisions));
      }
    } catch (const InputError&) {
      continue;  // the recipe's own fault is the one to report
    }
  }
  return revisions;
}

Prepared follow(const Head& head, const Inputs& inputs) {
  const Recipe recipe = recorded_recipe(head, "source");
  try {
    return apply_recipe(inputs, recipe);
  } catch (const NowRefused& refusal) {
    throw InputError(refusal.what() + advice_on(head, {{Revision::Kind::pixels, refusal.correction,
                                                        refusal.version}}));
  } catch (const RecipeError& error) {
    differ(std::string("its recipe cannot be followed: ") + error.what() +
           advice_on(head, revisions_of(inputs.data, inputs.region)));
  }
}

// A figure that an earlier version got wrong does not touch the count, so the right one replaces
// it.
std::string confirmed_derived(const Head& head, const Prepared& found) {
  Corrections corrected;
  for (const std::string& key : derived_differences(head.derived, found.head.derived)) {
    const bool is_figure =
        key == "calibration" || key == "region.length_pixels" || key == "region.length_um";
    const auto kind = is_figure ? Revision::Kind::figure : Revision::Kind::pixels;
    if (!(is_figure || key == "thresholds") ||
        !add_corrections(corrected, head, found.revisions, kind)) {
      differ("the derived value \"" + key.substr(0, 60) + "\" is not what its recipe finds");
    }
  }
  if (corrected.empty()) return found.figures;
  return with_warning(found.figures,
                      coded("figure_corrected", {{"corrections", in_a_row(corrected)}}));
}

void replay(Head& head, const Inputs& inputs) {
  const Prepared found = follow(head, inputs);
  try {
    compare_subjects(head.subject, found.head.subject);
    if (head.filter != found.head.filter) differ("the size filter is not its recipe's");
    head.derived = confirmed_derived(head, found);
  } catch (const Rejection& rejection) {
    throw Rejection("source", rejection.what() + advice_on(head, found.revisions));
  }
}

// One text file can be both a Perseus grid and a list of facets. Then even a key with its default
// value tells which.
void require_reading(const Head& head, const Inputs& inputs, const Recipe& required) {
  if (required.barcode || inputs.data.size() != 1 || inputs.data[0].is_image() ||
      head.subject.is_image() != image_flag(required).empty())
    return;
  throw Rejection("recipe",
                  "the certificate reads its source as an image, and the required recipe does not");
}

}  // namespace

std::vector<std::string> require_origin(Head& head, const Pins& pins, unsigned threads,
                                        std::vector<std::string>& checks) {
  static std::optional<OpenFiles> shared;  // only homcert-check shares, and on one thread
  if (pins.are_shared && !shared) shared.emplace();
  InMemory all = pins.in_memory != nullptr ? *pins.in_memory : InMemory{};
  all.sources.insert(all.sources.begin(), pins.sources.begin(), pins.sources.end());
  if (pins.region) all.region = *pins.region;
  std::optional<Recipe> required = pins.recipe ? load_recipe(*pins.recipe) : all.recipe;
  if (compare_directly(head, all, required.has_value())) {
    checks.emplace_back("subject");
    return {};
  }
  if (required) {
    if (all.region) required->region = true;
    if (pins.barcode || required->has_barcode_keys()) required->barcode = true;
    require_recipe(head, *required, pins.recipe.value_or("the recipe given"));
    checks.emplace_back("recipe");
  }
  if (all.sources.empty() && !all.region) return {};

  std::vector<Input> sources;
  sources.reserve(all.sources.size());
  for (const Origin& origin : all.sources) sources.push_back(read_source(head, origin, threads));
  std::vector<Input> given = sources;
  if (all.region) given.push_back(read_source(head, *all.region, threads));
  require_one_type_each(given);
  const Inputs claimed = match_inputs(head, given);
  if (all.region) require_region(claimed, sources, given.back());
  const bool roles_are_known =
      !required || require_roles(claimed, sources, all.region.has_value(), *required);
  if (required) require_reading(head, claimed, *required);
  replay(head, claimed);
  checks.emplace_back("source");
  if (all.region) checks.emplace_back("region");
  if (!roles_are_known) {
    head.derived = with_warning(head.derived, coded("roles_unknown"));
  }

  std::vector<std::string> matched;
  auto data = claimed.data.begin();
  for (const Source& source : head.sources) {
    const bool is_region = source.role == "region" && claimed.region;
    matched.push_back(is_region ? claimed.region->path : (data++)->path);
  }
  return matched;
}

Remarks remarks_on(const Head& replayed, std::optional<uint64_t> count) {
  Remarks remarks{{}, derived_warnings(replayed.derived), "{}"};
  if (count) {
    remarks.lines = figure_lines(replayed.derived, *count);
    remarks.densities = densities(replayed.derived, *count).json;
  }
  if (!remarks.lines.empty()) {
    remarks.lines.insert(remarks.lines.begin(),
                         "Those are proved. These are replayed from the sources, with no proof:");
  }
  const std::string units = replayed.subject.filtration ? level_units(replayed.derived) : "";
  if (!units.empty()) remarks.lines.push_back(units);
  return remarks;
}

}  // namespace homcert::checker
