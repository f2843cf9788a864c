#include "solver/lab/view/preview.hpp"

#include "common/format/parallel.hpp"
#include "common/format/printable.hpp"
#include "common/recipe/densities.hpp"
#include "common/recipe/foreground.hpp"
#include "solver/lab/report/slice_pictures.hpp"
#include "solver/lab/tune/tune.hpp"
#include "solver/lab/view/histogram.hpp"

namespace homcert::view {
namespace {

constexpr size_t most_shown_pixels = 1 << 24, most_lossless_pixels = 1 << 22;

void paint_slice(report::Overlays& overlays, const Mask& mask, size_t z, uint8_t layer) {
  const auto words = static_cast<ptrdiff_t>(mask.height() * mask.words_per_row());
  const auto first = mask.words.begin() + static_cast<ptrdiff_t>(z) * words;
  const Mask slice{{mask.height(), mask.width()}, {first, first + words}};
  for (const Puncta::Run& run : find_puncta(slice, Connectivity::face).runs) {
    overlays.paint({z * mask.height() + run.row, run.begin, run.end}, layer);
  }
}

report::Overlays object_overlay(const Evaluation& evaluation, size_t z) {
  const Segmentation& segmentation = evaluation.segmentation;
  const SizeFilter& filter = segmentation.recipe.filter;
  report::Overlays overlays(evaluation.assessment.mask, {z});
  for (const Puncta::Run& run : evaluation.objects.runs) {
    const uint64_t size = evaluation.objects.sizes[run.punctum];
    const bool counted = filter.min <= size && size <= filter.max;
    overlays.paint({run.row, run.begin, run.end}, counted ? report::counted_layer : report::uncounted_layer);
  }
  if (segmentation.region) paint_slice(overlays, segmentation.region->mask, z, report::region_layer);
  return overlays;
}

report::Overlays puncta_overlay(const Evaluation& evaluation, size_t z) {
  const Segmentation& segmentation = evaluation.segmentation;
  report::Overlays overlays(evaluation.assessment.mask, {z});
  for (size_t i = 0; i < segmentation.markers.size(); ++i) {
    Mask kept = segmentation.marker_mask(i, segmentation.markers[i].threshold);
    if (segmentation.region) intersect(kept, segmentation.region->mask);
    paint_slice(overlays, kept, z, static_cast<uint8_t>(1U << i));
  }
  return overlays;
}

void add_marker_pictures(Json& preview, Workbench& bench, const Evaluation& evaluation, size_t z,
                         const Looking& looking) {
  const std::vector<Marker>& markers = evaluation.segmentation.markers;
  const auto shown = [&](size_t i) -> Shown& { return looking.filtered ? bench.filtered(i) : bench.raw(i); };
  std::string name = std::to_string(z);
  for (size_t i = 0; i < markers.size(); ++i) name.append(" ").append(std::to_string(shown(i).serial));
  const size_t factor = report::reduction_to(most_shown_pixels, evaluation.assessment.mask);
  preview["pictures_name"] = name;
  preview["marker_reduction"] = factor;
  if (name == looking.pictures) return;
  std::vector<std::string> uris(markers.size());
  run_tasks(markers.size(), evaluation.segmentation.threads, [&](size_t i) {
    // The contrast is set once, so that the picture holds still while a threshold moves.
    std::optional<report::Levels>& levels = shown(i).levels;
    if (!levels) levels = report::display_levels({.raw = shown(i).raster, .threshold = markers[i].threshold});
    const report::Picture grey = report::grey_slice(shown(i).raster, *levels, z, factor);
    uris[i] = grey.pixels.size() <= most_lossless_pixels ? report::png_uri(grey) : report::jpeg_uri(grey);
  });
  preview["pictures"] = std::move(uris);
}

// Without what all markers share: "channel 2 (GFP)" for "cell.czi, channel 2 (GFP), frame 1".
std::string short_name(MarkerName name, const Trial& trial) {
  if (!name.given.empty()) return name.given;
  name.frame = 0;
  return printable(say(trial.files.size() == 1 && name.plane.code == "channel" ? name.plane : name.whole()));
}

Json markers_json(Workbench& bench, const Trial& trial, const Evaluation& evaluation, bool blind) {
  const std::vector<Marker>& markers = evaluation.segmentation.markers;
  const std::vector<uint64_t>& puncta = evaluation.assessment.puncta;
  run_tasks(markers.size(), evaluation.segmentation.threads, [&](size_t i) {
    Shown& filtered = bench.filtered(i);
    if (!filtered.histogram) filtered.histogram = histogram_json(filtered.raster);
  });
  Json list = Json::array();
  for (size_t i = 0; i < markers.size(); ++i) {
    list.push_back({{"name", blind ? "Marker " + std::to_string(i + 1) : short_name(markers[i].name, trial)},
                    {"is_green", !blind && markers[i].name.is_green()},
                    {"threshold", level_json(markers[i].threshold)},
                    {"puncta", puncta.empty() ? evaluation.objects.sizes.size() : puncta[i]},
                    {"histogram", bench.filtered(i).histogram.value_or(Json())}});
  }
  return list;
}

// A ROI's name is the user's own text, and may well be that of a group.
std::vector<std::string> density_lines(const Evaluation& evaluation, bool blind) {
  std::vector<std::string> lines = say_each(densities(evaluation.figures, evaluation.count).lines);
  if (const std::optional<uint64_t>& pairs = evaluation.assessment.circle_pairs) {
    lines.push_back("Pairs of puncta that meet as circles: " + std::to_string(*pairs));
  }
  const std::vector<RoiCount>& rois = evaluation.assessment.rois;
  if (rois.size() < 2) return lines;
  std::string each = "By ROI: ";
  for (size_t i = 0; i < rois.size(); ++i) {
    each.append(i == 0 ? "" : ", ").append(std::to_string(rois[i].count));
    if (!blind) each.append(" in ").append(printable(rois[i].name));
  }
  lines.push_back(each);
  return lines;
}

// So may what a decoder quotes from a file, in a warning such as "Image 2: its unit ... is not known".
std::vector<Message> without_quotations(std::vector<Message> warnings, bool blind) {
  const auto may_quote = [&](const Message& warning) {
    return blind && (warning.code == "in_image" || warning.code == "in_region");
  };
  std::ranges::replace_if(warnings, may_quote, coded("hidden_warning"));
  return warnings;
}

Json comparison_json(const Trial& trial, const ImageInfo& image, const Evaluation& evaluation) try {
  const tune::Marks marks = placed_marks(trial, image, evaluation.segmentation);
  const tune::Comparison comparison =
      tune::compare_with_marks(evaluation.assessment.mask, marks.places, trial.recipe, tune::Settings().tolerance);
  return {{"found", places_json(comparison.found)},
          {"missed", places_json(comparison.missed)},
          {"extra", places_json(comparison.extra)}};
} catch (const InputError&) {
  return nullptr;  // no mark is in the region, which Fit will say
}

}  // namespace

Json files_json(const std::vector<ImageInfo>& infos, bool blind) {
  Json files = Json::array();
  for (const ImageInfo& info : infos) {
    std::vector<std::string> channels(info.channels);
    for (size_t i = 0; i < info.channel_names.size() && !blind; ++i) channels.at(i) = printable(info.channel_names[i]);
    files.push_back({{"channels", channels}, {"frames", info.frames}, {"depth", info.depth}});
  }
  return files;
}

tune::Marks placed_marks(const Trial& trial, const ImageInfo& image, const Segmentation& segmentation) {
  tune::PointFile file;
  // A mark is on a slice that the page shows, and a point on one of the file's.
  const auto skipped = static_cast<double>(segmentation.recipe.z_range.value_or(SliceRange()).first - 1);
  for (const tune::Place& mark : trial.marks) {
    file.points.push_back({mark.x, mark.y, mark.z ? std::optional(*mark.z + skipped) : std::nullopt});
  }
  return tune::place_marks(std::move(file), {}, image, segmentation);
}

Json preview_json(Workbench& bench, const Trial& trial, const Looking& looking) {
  const Evaluation& evaluation = bench.evaluate(trial);
  const Segmentation& segmentation = evaluation.segmentation;
  const Mask& mask = evaluation.assessment.mask;
  const size_t z = std::min(looking.slice.value_or(mask.depth() / 2), mask.depth() - 1);
  const report::Overlays overlay = object_overlay(evaluation, z);
  Json preview = {{"verdict", "unverified"},
                  {"count", evaluation.count},
                  {"fingerprint", bench.fingerprint()},
                  {"left_out", evaluation.objects.sizes.size() - evaluation.count},
                  {"markers", markers_json(bench, trial, evaluation, looking.blind)},
                  {"densities", density_lines(evaluation, looking.blind)},

                  {"has_region", segmentation.region.has_value()},
                  {"traced", trial.recipe.width != 0},
                  {"width", mask.width()},
                  {"height", mask.height()},
                  {"depth", mask.depth()},
                  {"slice", z},
                  {"overlay", report::overlay_uri(overlay.pictures.at(z))},
                  {"overlay_reduction", overlay.factor}};
  add_warnings(preview, without_quotations(segmentation.warnings, looking.blind));
  if (const std::optional<Chance>& chance = evaluation.assessment.chance) preview["chance"] = chance->count;
  if (segmentation.calibration && !segmentation.calibration->screen_resolution) {
    preview["pixel_size"] = segmentation.calibration->x;
  }
  if (segmentation.within) preview["within_threshold"] = level_json(segmentation.within->threshold);
  if (segmentation.outside) preview["outside_threshold"] = level_json(segmentation.outside->threshold);
  if (const std::optional<Skeleton>& skeleton = evaluation.assessment.skeleton; skeleton && segmentation.region) {
    report::Overlays lines(mask, {z});
    paint_slice(lines, skeleton->drawn_in(segmentation.region->mask), z, report::counted_layer);
    preview["skeleton_overlay"] = report::overlay_uri(lines.pictures.at(z));
  }
  if (const std::optional<Marker>& stain = segmentation.within; stain && looking.stain) {
    const size_t factor = report::reduction_to(most_shown_pixels, mask);
    preview["stain_picture"] =
        report::jpeg_uri(report::stain_slice(*stain, report::measure_levels(stain->raw), z, factor));
  }
  if (looking.puncta) preview["puncta_overlay"] = report::overlay_uri(puncta_overlay(evaluation, z).pictures.at(z));
  if (looking.comparison && !trial.marks.empty()) {
    preview["comparison"] = comparison_json(trial, bench.open(trial)[0], evaluation);
  }
  add_marker_pictures(preview, bench, evaluation, z, looking);
  return preview;
}

}  // namespace homcert::view
