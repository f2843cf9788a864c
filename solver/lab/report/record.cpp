// Gathers what report.html and barcode.html show. Results come from the verdict alone, and pictures from the very
// bytes and sources that it is about.
#include <algorithm>

#include "common/format/claim_text.hpp"
#include "common/format/parallel.hpp"
#include "common/io/paths.hpp"
#include "common/io/sha256.hpp"
#include "common/recipe/densities.hpp"
#include "common/recipe/derived.hpp"
#include "common/recipe/distance.hpp"
#include "solver/lab/report/barcode_sections.hpp"
#include "solver/lab/report/data_uri.hpp"
#include "solver/lab/report/decimal.hpp"
#include "solver/lab/report/sections.hpp"

namespace homcert::report {
namespace {

// Browsers labour over longer links.
constexpr size_t most_embedded_bytes = 64 << 20;

void attach_certificate(pages::Page& page, Json& hash, const std::string& certificate) {
  hash = sha256(certificate);
  if (certificate.size() <= most_embedded_bytes) page.attached[hash.get<std::string>()] = base64(certificate);
}

void add_certificate(pages::Page& page, const Verdict& verdict, const Head& head, const Places& places) {
  Json& record = page.record;
  record["certificate"] = base_name(places.certificate);
  attach_certificate(page, record["certificate_sha256"], verdict.certificate);
  record["certificate_bytes"] = verdict.certificate.size();
  record["version"] = HOMCERT_VERSION;
  record["checker_version"] = verdict.checker_version;
  record["format_version"] = head.version;
  record["complex"] = complex_kinds.at(static_cast<size_t>(head.subject.kind));
  record["ring"] = verdict.ring;
}

void add_sources(Json& record, const Verdict& verdict, const Head& head, const Places& places) {
  record["replayed"] = verdict.replayed;
  const std::string& recipe = verdict.replayed ? verdict.recipe : head.recipe;
  record["recipe"] = recipe;
  record["default_recipe"] = recipe == "{}";
  for (size_t i = 0; i < head.sources.size(); ++i) {
    const Source& source = head.sources[i];
    const std::string name = verdict.replayed ? base_name(places.sources.at(i)) : source.name;
    Json& item = record["sources"].emplace_back();
    item["name"] = name;
    item["sha256"] = source.sha256;
    item["is_region"] = source.role == "region";
    if (verdict.replayed && source.role != "region") record["subjects"].push_back(name);
  }
}

// Equal factors are written once, with their power.
Message homology_group(const Verdict& verdict, size_t degree) {
  const std::vector<Integer>& factors = verdict.torsion.at(degree);
  Json torsion = Json::array();
  for (auto factor = factors.begin(); factor != factors.end();) {
    const auto next = std::find_if(factor, factors.end(), [&](const Integer& other) { return other != *factor; });
    torsion.push_back({{"order", factor->to_string()}, {"power", next - factor}});
    factor = next;
  }
  const uint64_t rank = verdict.betti[degree];
  return coded("homology_group",
               {{"ring", verdict.ring}, {"rank", rank == 0 ? Json() : Json(rank)}, {"torsion", torsion}});
}

Message mask_shape(const std::vector<uint64_t>& betti, size_t dimension) {
  if (dimension == 2) return coded("plane_shape", {{"components", betti[0]}, {"holes", betti[1]}});
  return coded("volume_shape", {{"components", betti[0]}, {"tunnels", betti[1]}, {"cavities", betti[2]}});
}

void add_homology(Json& record, const Verdict& verdict, const Head& head) {
  record["integers"] = head.modulus == 0;
  record["betti"] = verdict.betti;
  record["euler"] = euler_number(verdict.betti);
  for (size_t k = 0; k < verdict.betti.size(); ++k) {
    record["degrees"].push_back({{"degree", k},
                                 {"group", homology_group(verdict, k)},
                                 {"rank", verdict.betti[k]},
                                 {"cells", verdict.cells.at(k)}});
  }
}

// Like steps that follow one another share a row.
void add_checks(Json& record, const Verdict& verdict) {
  const std::vector<CheckedStep>& steps = verdict.steps;
  record["first_cells"] = verdict.cells;
  // What was asked of the checker besides is no part of the certificate, and an audit could not tell it.
  std::vector<std::string> checks = verdict.checks;
  for (const char* asked : {"recipe", "region", "ring", "expect", "barcode"}) std::erase(checks, asked);
  record["checks"] = checks;
  for (size_t first = 0, last = 0; first < steps.size(); first = ++last) {
    const CheckedStep& step = steps[first];
    while (last + 1 < steps.size() && steps[last + 1].kind == step.kind && steps[last + 1].checks == step.checks) {
      ++last;
    }
    Json& row = record["steps"].emplace_back();
    row["from"] = first;
    if (last > first) row["to"] = last;
    row["kind"] = step.kind;
    row["cells"] = steps[last].cells;
    row["held"] = step.checks;
    record["some_" + step.kind] = true;
  }
}

void add_count(Json& record, const Verdict& verdict, const Head& head, uint64_t count) {
  record["count"] = count;
  record["b0"] = verdict.betti[0];
  record["mask_shape"] = mask_shape(verdict.betti, head.subject.mask.dimension());
  if (count < verdict.betti[0]) record["left_out"] = verdict.betti[0] - count;
  if (head.filter.min > 1) record["min_size"] = head.filter.min;
  if (head.filter.max != SizeFilter{}.max) record["max_size"] = head.filter.max;
  record["filtered"] = head.filter.min > 1 || head.filter.max != SizeFilter{}.max;
}

void add_geometry(Json& record, const Verdict& verdict, const Head& head) {
  const Mask& mask = head.subject.mask;
  record["face"] = head.subject.connectivity == Connectivity::face;
  record["width"] = mask.width();
  record["height"] = mask.height();
  if (mask.dimension() == 3) record["depth"] = mask.depth();
  for (size_t axis = 0; axis < verdict.pixel_size.size(); ++axis) {
    record[std::string("pixel_") + "xyz"[axis]] = decimal(verdict.pixel_size[axis], 5);
  }
}

void add_replayed_figures(Json& record, const Verdict& verdict, uint64_t count) {
  record["densities"] = densities(verdict.derived, count).lines;
  record["has_puncta"] = !verdict.puncta.empty();
  const Json derived = parse_json(verdict.derived);
  record["circle_pairs"] = derived.value("circle_pairs", Json());
  record["in_narrow_region"] = derived.contains("chance_by_four_moves");
  if (verdict.chance) {
    record["chance"] = *verdict.chance;
    record["chance_shift"] = verdict.chance_shift;
    if (count > 0) record["chance_percent"] = (200 * *verdict.chance + count) / (2 * count);
  }
  const std::vector<RoiFigures> rois = roi_figures(verdict.derived);
  if (rois.size() < 2) return;  // a lone ROI is the region
  for (const RoiFigures& roi : rois) {
    Json& row = record["rois"].emplace_back();
    row["name"] = roi.name;
    row["found"] = roi.count;
    row["roi_densities"] = roi.densities.lines;
  }
}

// Empty unless the sources were replayed.
Segmentation add_replayed_method(Json& record, const Verdict& verdict, const Head& head, const Places& places,
                                 size_t threads) {
  if (!verdict.replayed) return {};
  Inputs inputs = read_sources(verdict, head, static_cast<unsigned>(threads));
  // An audit may have found them under other names.
  for (size_t i = 0, data = 0; i < head.sources.size(); ++i) {
    if (head.sources[i].role == "data") inputs.data.at(data++).path = places.sources.at(i);
  }
  record["folder"] = std::ranges::any_of(inputs.data, &Input::is_folder);
  record["ome_set"] = std::ranges::any_of(inputs.data, &Input::is_ome_set);
  Segmentation segmentation = read_segmentation(inputs, parse_recipe(head.recipe));
  add_method(record, verdict, segmentation);
  return segmentation;
}

void add_second_certificate(pages::Page& page, const Verdict& count, const Verdict& curve) {
  Json& section = page.record["curve"];
  add_curves(section, page.record["drawing"], curve.barcode.value(), scale_of(curve.barcode.value(), count.derived));
  attach_certificate(page, section["curve_sha256"], curve.certificate);
}

void add_image(pages::Page& page, const Verdict& verdict, const Head& head, const Places& places, size_t threads) {
  Json& record = page.record;
  const uint64_t count = verdict.count.value_or(0);
  add_count(record, verdict, head, count);
  add_geometry(record, verdict, head);
  add_histogram(record, verdict.objects);
  const Segmentation segmentation = add_replayed_method(record, verdict, head, places, threads);
  if (verdict.replayed) add_replayed_figures(record, verdict, count);
  if (verdict.curve) {
    add_second_certificate(page, verdict, *verdict.curve);
  } else if (verdict.replayed) {
    add_nearby_counts(record, segmentation, count);
  }
  add_pictures(page, verdict, head.subject, segmentation, threads);
}

void add_barcode(pages::Page& page, const Verdict& verdict, const Head& head, const Places& places, size_t threads) {
  Json& record = page.record;
  const VerifiedBarcode& barcode = verdict.barcode.value();
  const Scale scale = scale_of(barcode, verdict.derived);
  add_bars(record, verdict);
  const auto add_charts = [&](const VerifiedBarcode& shown, const Scale& its_scale) {
    add_curves(record, record["drawing"], shown, its_scale);
    add_diagrams(record, shown, its_scale);
  };
  if (has_distance_levels(verdict.derived)) {
    const bool is_sized = verdict.pixel_size.size() == barcode.dimension;
    const std::optional<double> side = is_sized ? side_of_cube(verdict.pixel_size) : std::nullopt;
    const VerifiedBarcode lengths = in_lengths(barcode, side.value_or(1));
    add_charts(lengths, scale_of(lengths, verdict.derived));
    record["distance"] = true;
    record["micrometres"] = side.has_value();
  } else {
    add_charts(barcode, scale);
  }
  add_commands(record, verdict, places, curve_expectation(barcode, scale));
  if (!head.subject.is_image()) return;
  add_geometry(record, verdict, head);
  Segmentation segmentation = add_replayed_method(record, verdict, head, places, threads);
  if (verdict.replayed) {
    record["has_thresholds"] = segmentation.has_thresholds();
    if (verdict.count) record["densities"] = densities(verdict.derived, *verdict.count).lines;
  } else {
    segmentation.markers.push_back(levels_as_marker(head.subject));
    record["markers"].push_back({{"name", coded("certificate_levels")}});
  }
  add_pictures(page, verdict, head.subject, segmentation, threads);
}

}  // namespace

pages::Page report_page(const Verdict& verdict, const Places& places, const Wording& wording, unsigned threads) {
  const Head head = read_head(verdict);
  pages::Page page{verdict.barcode ? "barcode" : "report"};
  page.record["warnings"] = wording.known(verdict.warnings);
  add_certificate(page, verdict, head, places);
  add_sources(page.record, verdict, head, places);
  add_checks(page.record, verdict);
  const size_t workers = threads == 0 ? default_threads() : threads;
  if (verdict.barcode) {
    add_barcode(page, verdict, head, places, workers);
    return page;
  }
  add_commands(page.record, verdict, places, {});
  add_homology(page.record, verdict, head);
  if (verdict.count) add_image(page, verdict, head, places, workers);
  return page;
}

std::string report_html(const Verdict& verdict, const Places& places, unsigned threads) {
  const pages::Edition& edition = pages::todays_edition();
  return edition.fill(report_page(verdict, places, edition.wording(), threads));
}

}  // namespace homcert::report
