#include "solver/lab/count.hpp"

#include "common/format/claim_text.hpp"
#include "common/format/file.hpp"
#include "common/io/passes.hpp"
#include "common/io/paths.hpp"
#include "solver/lab/claim_json.hpp"
#include "solver/lab/outputs/guard.hpp"
#include "solver/lab/saved_recipe.hpp"
#include "solver/lab/shell_words.hpp"
#include "solver/lab/thresholds.hpp"

namespace homcert::lab {
namespace {

using outputs::Kind;

// Before the work, as far as the recipe tells.
void require_outputs_possible(const CountRequest& request, const Recipe& recipe) {
  if (recipe.barcode && !recipe.prominence && (request.objects || request.labels))
    throw Fault(coded("objects_need_prominence"));
  if (!request.curve) return;
  if (!request.report) throw Fault(coded("curve_needs_report"));
  if (recipe.barcode) throw Fault(coded("curve_of_barcode"));
  if (recipe.triangulate || request.ring == "Z") throw Fault(coded("curve_excludes"));
}

bool wants_verdict(const CountRequest& request) { return request.verify || request.has_exports() || request.stored; }

std::string curve_path(const std::string& certificate) {
  const size_t dot = certificate.rfind('.');
  const bool has_extension = dot != std::string::npos && dot > folder_of(certificate).size();
  return (has_extension ? certificate.substr(0, dot) : certificate) + ".barcode.hcert";
}

report::Check check_for(const CountRequest& request, const CountResult& result, const Host& host) {
  report::Check check{.name = result.name,
                      .sources = result.claim ? result.claim->source_paths : request.inputs,
                      .arguments = {"--threads", std::to_string(request.solving.threads)},
                      .objects = request.has_exports(),
                      .region = request.stored_region.empty() ? result.recipe.region_path : request.stored_region,
                      .bar_pixels = request.bars.has_value(),
                      .checker = {&host, request.limits}};
  if (request.pinned_recipe.empty()) return check;
  check.recipe = request.pinned_recipe;
  if (request.solving.form == solver::StepForm::explicit_maps) check.arguments.emplace_back("--require-explicit");
  return check;
}

// Nearly all of a barcode's memory goes on holes, and on the noise far below the thresholds. The curve of a large image
// does without both.
void shorten_curve(const report::Verdict& count, Recipe& recipe) {
  constexpr uint64_t most_pixels_in_full = 1 << 26;
  const std::vector<Level> thresholds = solver::thresholds_found(count.derived);
  const Level used = thresholds.size() > 1 ? 100 : thresholds.at(0);
  uint64_t pixels = 1;
  for (const uint64_t side : parse_json(count.derived)["shape"].get<std::vector<uint64_t>>()) pixels *= side;
  if (pixels <= most_pixels_in_full) return;
  recipe.max_degree = 0;
  if (used > 0) recipe.stop_at = static_cast<double>(used) * (recipe.invert ? 1.5 : 0.5);
}

void add_curve(CountRequest request, Recipe recipe, Host& host, report::Verdict& verdict) {
  if (!verdict.replayed || !verdict.count) throw Fault(coded("curve_needs_images"));
  request.certificate = curve_path(verdict.check.name);
  recipe.barcode = true;
  shorten_curve(verdict, recipe);
  std::string certificate;
  certify(request, recipe, host, [&](std::string_view bytes) { certificate += bytes; });
  report::add_barcode_of(verdict, std::move(certificate), *request.certificate);
}

// Opened before the work, so that a bad path costs none.
class CountFiles {
 public:
  CountFiles(const CountRequest& request, const Recipe& recipe)
      : files_(inputs_of(request, recipe), request.overwrite) {
    certificate = open(request.certificate, Kind::certificate);
    saved_recipe = open(request.saving.path, Kind::recipe);
    if (request.curve) curve = open(curve_path(request.certificate.value_or("")), Kind::certificate);
    for (const auto& [path, kind] : {std::pair(request.report, Kind::report),
                                     {request.objects, Kind::objects},
                                     {request.labels, Kind::labels},
                                     {request.bars, Kind::bars}}) {
      if (path) exports.emplace_back(kind, open(path, kind));
    }
  }

  void commit() { files_.commit(); }

  AtomicFile *certificate, *saved_recipe, *curve = nullptr;  // null if it is not wanted
  std::vector<std::pair<Kind, AtomicFile*>> exports;

 private:
  static Lines inputs_of(const CountRequest& request, const Recipe& recipe) {
    Lines inputs = with_gate_paths(request.inputs, recipe);
    inputs.insert(inputs.end(), {request.recipe.file.value_or(""), recipe.region_path, request.stored.value_or(""),
                                 request.stored_curve.value_or(""), request.stored_region});
    return inputs;
  }

  AtomicFile* open(const std::optional<std::string>& path, Kind kind) {
    return path ? &files_.add(*path, kind) : nullptr;
  }

  outputs::Files files_;
};

Json unverified_json(const Outcome& outcome) {
  const Claim& claim = outcome.claim;
  Json node = {{"verdict", "unverified"}, {"ring", ring_name(outcome.head.modulus)}, {"steps", Json::array()}};
  node.update(claim_json(claim));
  if (claim.bars.empty()) node["euler"] = euler_number(claim.betti);
  if (!outcome.figures.empty()) node["derived"] = parse_json(outcome.figures);
  for (const StepSummary& step : outcome.steps) {
    node["steps"].push_back(
        {{"kind", step_kinds.at(static_cast<size_t>(step.kind))}, {"cells", step.cells}, {"entries", step.entries}});
  }
  return node;
}

CountResult count_into_files(const CountRequest& request, CountFiles& files, Host& host) {
  const Recipe& recipe = request.recipe.start;
  CountResult result = count(request, host, [&](std::string_view bytes) {
    if (files.certificate != nullptr) files.certificate->write(bytes);
  });
  if (const auto& path = request.saving.path) {
    files.saved_recipe->write(recipe_file_text(as_saved(recipe, result.thresholds(), request.saving), *path));
  }
  if (const std::optional<report::Verdict>& verdict = result.verdict) {
    host.show(coded("writing"), 0);
    if (request.curve) files.curve->write(verdict->curve->certificate);
    const report::Places places =
        request.report ? report::places_of(*verdict, *request.report, result.name) : report::Places{};
    for (const auto& [kind, file] : files.exports)
      file->write(export_of(kind, *verdict, places, request.solving.threads));
    host.finish_undisturbed();
  }
  files.commit();
  return result;
}

Message advice_on_memory(const CountRequest& request) {
  const Recipe& recipe = request.recipe.start;
  Message advice = lack_of_memory();
  advice.values.update({{"curve", request.curve},
                        {"barcode", recipe.barcode},
                        {"explicit", request.solving.form == solver::StepForm::explicit_maps},
                        {"automatic", !recipe.barcode && solver::thresholds_vary(recipe)}});
  return advice;
}

}  // namespace

std::vector<Message> CountResult::warnings() const {
  if (verdict) return verdict->warnings;
  return claim ? claim->warnings : std::vector<Message>{};
}

// An earlier certificate's were not found by this recipe.
std::vector<Level> CountResult::thresholds() const {
  return solver::thresholds_found(claim && !claim->source_paths.empty() ? claim->head.derived : "");
}

Unverified solve_or_read(const CountRequest& request, Host& host, const ByteSink& sink) {
  CountResult result{request.certificate.value_or(request.stored.value_or("")), request.recipe.settled()};
  std::string certificate = request.stored ? read_file(*request.stored) : "";
  if (!request.stored) {
    result.claim = certify(request, result.recipe, host, [&](std::string_view bytes) {
      if (sink) sink(bytes);
      if (wants_verdict(request)) certificate += bytes;
    });
  }
  report::Check check = check_for(request, result, host);
  result.check_arguments = request.limits.added_to(solver::check_arguments(check.name, check.sources, check.region));
  return {std::move(result), {std::move(certificate), std::move(check)}};
}

CountResult count(const CountRequest& request, Host& host, const ByteSink& sink) {
  auto [result, question] = solve_or_read(request, host, sink);
  if (!wants_verdict(request)) return std::move(result);
  host.show(coded("checking"), 0);
  report::Verdict& verdict = result.verdict.emplace(report::verify(std::move(question)));
  if (request.curve) add_curve(request, result.recipe, host, verdict);
  if (request.stored_curve) report::add_barcode_of(verdict, read_file(*request.stored_curve), *request.stored_curve);
  return std::move(result);
}

CountResult count_and_save(CountRequest request, Host& host) {
  const Recipe recipe = request.recipe.settled();
  require_outputs_possible(request, recipe);
  CountFiles files(request, recipe);
  request.recipe = {.start = recipe};  // its file may be a pipe
  const PassListener listener([&](size_t pass, double share) {
    host.show(coded("pass_over_pixels", {{"pass", pass}}), share);
  });
  try {
    return count_into_files(request, files, host);
  } catch (const std::bad_alloc&) {
    throw LimitFault(advice_on_memory(request));
  }
}

std::string export_of(Kind kind, const report::Verdict& verdict, const report::Places& places, size_t threads) {
  if (kind == Kind::objects) return report::objects_csv(verdict);
  if (kind == Kind::labels) return report::labels_tiff(verdict);
  if (kind == Kind::bars) return report::bars_csv(verdict);
  return report::report_html(verdict, places, static_cast<unsigned>(threads));
}

Json result_json(const CountResult& result) {
  Json node = result.verdict ? parse_json(result.verdict->json)
              : result.claim ? unverified_json(*result.claim)
                             : Json();
  if (result.verdict && result.verdict->curve) node["curve"] = parse_json(result.verdict->curve->json);
  node["certificate"] = result.name;
  node["notes"] = result.claim ? result.claim->notes : Lines{};
  add_warnings(node, result.warnings());
  return node;
}

}  // namespace homcert::lab
