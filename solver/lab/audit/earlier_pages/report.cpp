// The reports of both releases.
#include <algorithm>

#include "common/format/printable.hpp"
#include "common/io/paths.hpp"
#include "common/io/sha256.hpp"
#include "solver/lab/audit/earlier_pages/pages.hpp"
#include "solver/lab/audit/file_names.hpp"
#include "solver/lab/report/decimal.hpp"
#include "solver/lab/shell_words.hpp"

namespace homcert::audit::earlier {
namespace {

using Hashes = std::initializer_list<std::string_view>;

constexpr std::string_view first_style = "5062b4c8a53a963f62079a754a7e58d8c397b4f4de074d05e96760cca5af94a9";
constexpr std::string_view first_script = "a4c955ce919b3b07874fed9343829d4ed2326d1a9f9eca4559c55cbc4780b8da";
constexpr std::string_view second_style = "6e110787feb599a267fbf884b197aab4c1578381b7e7bc7d17356c35067aac38";
constexpr std::string_view second_chart_style = "7b510a6c6483e9368b2dc9846c726ee6d5e3a2e70b17546833ea5cf702f114da";
constexpr std::string_view second_script = "cdb97c057f923eceea2d373dc7a97fec92d10eec1fc2d7d90d4b0235cf766a95";
constexpr std::string_view script_before_view = "d0d83ba7c90d0b6a5c02f5646fa7dec0bb342d35a58aa32f531db77c83d679b8";

// The style and the script are known by their hashes.
void keep_asset(Fields& fields, std::string_view page, const std::string& name, Hashes hashes, const char* release) {
  const std::string_view text = between(page, '<' + name + '>', "</" + name + '>');
  if (std::ranges::count(hashes, sha256(text)) == 0) {
    malformed(std::string("it is in the form of the ") + release + " release, but the " + name +
              " is not that release's");
  }
  fields.set(name, std::string(text));
  fields.set(name + "_hash", pages::policy_hash(text));
}

void add_first_filters(Fields& fields, const Recipe& recipe) {
  if (recipe.filter_size("median").any())
    fields.set("median", report::decimal(2 * recipe.filter_size("median").of(0) + 1, 6));
  if (recipe.filter_size("gaussian").any())
    fields.set("gaussian", report::decimal(recipe.filter_size("gaussian").of(0), 6));
  if (recipe.filter_size("top_hat").any())
    fields.set("top_hat", report::decimal(2 * recipe.filter_size("top_hat").of(0) + 1, 6));
}

std::string first_release_report(std::string_view page, const PageClaims& claims, const report::Verdict& verdict,
                                 unsigned threads) {
  if (verdict.barcode) malformed("it is in the form of the first release, which had no barcodes");
  const std::vector<std::string> warnings = first_release_warnings(verdict);
  // Its sentences have the names of its command, and its lists have those that the checker printed.
  std::vector<std::string> names = claims.names;
  for (const std::string& path : claims.places.sources) {
    const std::string name = printable(base_name(path));
    if (std::ranges::count(claims.names, name) > 0) continue;
    const auto listed_as = std::ranges::find(names, without_broken_bytes(name), without_broken_bytes);
    if (listed_as == names.end()) malformed("its command names " + path + ", which is none of its sources");
    *listed_as = name;
  }
  Fields fields = report_fields(verdict, {"", claims.places.certificate, names}, threads);
  for (size_t i = 0; i < names.size(); ++i) {
    if (names[i] == claims.names[i]) continue;
    fields.lists.at("sources").at(i).set("name", claims.names[i]);
    std::vector<Fields>& subjects = fields.lists.at("subjects");
    if (i < subjects.size()) subjects[i].set("text", claims.names[i]);
  }
  keep_asset(fields, page, "style", {first_style}, "first");
  keep_asset(fields, page, "script", {first_script}, "first");
  fields.set("version", "1.0.0");
  fields.set("checker_version", claims.checker_version);
  fields.set("command", solver::shell_command("homcert-check",
                                              solver::check_arguments(claims.places.certificate, claims.places.sources),
                                              Shell::posix));
  fields.lists.erase("warnings");
  fields.add_texts("warnings", warnings);
  if (!verdict.replayed) return fill_template(earlier_page_files().at("report-1.0.html"), fields);

  if (verdict.count) add_first_filters(fields, parse_recipe(verdict.recipe));
  // A batch's reports say that the recipe was required.
  if (page.find("<code class=\"check\">recipe<") != std::string_view::npos) {
    std::vector<Fields>& checks = fields.lists.at("checks");
    const auto source = std::ranges::find(checks, "source", [](const auto& check) { return check.texts.at("text"); });
    checks.emplace(source)->set("text", "recipe");
  }
  return fill_template(earlier_page_files().at("report-1.0.html"), fields);
}

std::string second_release_report(std::string_view page, const PageClaims& claims, const report::Verdict& verdict,
                                  unsigned threads) {
  Fields fields = report_fields(with_earlier_chance(verdict), claims.places, threads);
  keep_asset(fields, page, "style", {verdict.barcode || verdict.curve ? second_chart_style : second_style}, "second");
  keep_asset(fields, page, "script", {second_script, script_before_view}, "second");
  fields.set("version", claims.version);
  fields.set("checker_version", claims.checker_version);
  return fill_template(earlier_page_files().at(verdict.barcode ? "barcode-1.1.html" : "report-1.1.html"), fields);
}

}  // namespace

std::string report_page(std::string_view page, const PageClaims& claims, const report::Verdict& verdict,
                        unsigned threads) {
  require_released_keys(verdict.recipe);
  return (claims.first_release ? first_release_report : second_release_report)(page, claims, verdict, threads);
}

}  // namespace homcert::audit::earlier
