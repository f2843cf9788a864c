#include "solver/lab/batch/result.hpp"

#include <algorithm>
#include <array>
#include <cstdio>
#include <nlohmann/json.hpp>

#include "common/format/json.hpp"
#include "common/io/sha256.hpp"
#include "common/recipe/densities.hpp"
#include "common/recipe/inputs.hpp"

namespace homcert::batch {
namespace {

// The lines of a result are these, then the number of its originals, two lines for each, and its warnings.
constexpr std::array result_fields{&Result::verdict,      &Result::message,      &Result::count,      &Result::density,
                                   &Result::density_unit, &Result::extent,       &Result::thresholds, &Result::sha256,
                                   &Result::work,         &Result::region_sha256};

std::string six_digits(double number) {
  std::array<char, 32> text{};
  std::snprintf(text.data(), text.size(), "%.6g", number);
  return text.data();
}

void add_density(const report::Verdict& verdict, uint64_t count, Result& result) {
  const Json found = parse_json(densities(verdict.derived, count).json);
  // Where dendrites were traced, their length matters more than the area around them.
  for (const std::string extent : {"length_um", "area_um2", "volume_um3"}) {
    if (!found.contains(extent)) continue;
    const std::string unit = extent.substr(extent.find('_') + 1);
    result.extent = six_digits(found.at(extent).get<double>());
    result.density = six_digits(found.at("per_100_" + unit).get<double>());
    result.density_unit = "per 100 " + unit;
    return;
  }
}

void add_sources(const report::Verdict& verdict, Result& result) {
  const Recipe recipe = parse_recipe(verdict.recipe);
  const bool fixed = std::ranges::count(recipe.thresholds, Threshold::Method::value, &Threshold::method) > 0;
  for (const Source& source : verdict.sources) {
    if (source.role == "region") {
      result.region_sha256 = source.sha256;
      continue;
    }
    Original& file = result.originals.emplace_back(Original{source.sha256});
    if (fixed)
      file.sample_type = read_input(source.name, 1).open_image({recipe.series, recipe.axes})->info().sample_type;
  }
}

}  // namespace

Result result_of(const report::Verdict& verdict) {
  if (!verdict.replayed || !verdict.count) throw InputError("the verdict has no replayed count");
  Result result{"verified", "", std::to_string(*verdict.count)};
  add_density(verdict, *verdict.count, result);
  const Json derived = parse_json(verdict.derived);
  result.thresholds = json_text(derived.at("thresholds"));
  result.sha256 = sha256(verdict.certificate);
  result.warnings = verdict.warnings;
  add_sources(verdict, result);
  return result;
}

Lines result_lines(const Result& result) {
  Lines lines;
  lines.reserve(result_fields.size());
  for (const auto field : result_fields) lines.push_back(result.*field);
  lines.push_back(std::to_string(result.originals.size()));
  for (const Original& file : result.originals) lines.insert(lines.end(), {file.sha256, file.sample_type});
  lines.insert(lines.end(), result.warnings.begin(), result.warnings.end());
  return lines;
}

Result result_from(const Answer& answer) {
  if (!answer.failure.empty()) return failure(answer.failure);
  Result result;
  size_t next = 0;
  for (const auto field : result_fields) result.*field = answer.lines.at(next++);
  result.originals.resize(std::stoul(answer.lines.at(next++)));
  for (Original& file : result.originals) file = {answer.lines.at(next++), answer.lines.at(next++)};
  result.warnings.assign(answer.lines.begin() + static_cast<ptrdiff_t>(next), answer.lines.end());
  return result;
}

}  // namespace homcert::batch
