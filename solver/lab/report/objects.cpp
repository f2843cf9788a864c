// The table of objects, and its CSV.
#include "solver/lab/report/objects.hpp"

#include <algorithm>
#include <cmath>

#include "common/format/errors.hpp"
#include "common/platform/extended.hpp"
#include "common/recipe/markers.hpp"
#include "solver/lab/report/decimal.hpp"

namespace homcert::report {
namespace {

constexpr int csv_digits = 10;

std::string csv_header(size_t dimension, bool calibrated, size_t markers) {
  std::string header = dimension == 2 ? "object,pixels" : "object,voxels";
  if (calibrated) header += dimension == 2 ? ",area_um2" : ",volume_um3";
  for (const char* measure : {",centroid_", ",min_", ",max_"}) {
    for (size_t axis = 0; axis < dimension; ++axis) (header += measure) += "xyz"[axis];
  }
  for (size_t marker = 1; marker <= markers; ++marker) {
    for (const char* measure : {",mean_intensity_", ",sum_intensity_"}) (header += measure) += std::to_string(marker);
  }
  return header + '\n';
}

// None unless the sources were replayed. They are not filtered.
std::vector<Marker> raw_markers(const Verdict& verdict, const Head& head) {
  if (!verdict.replayed) return {};
  Segmentation segmentation;
  read_markers(segmentation, read_sources(verdict, head, 1).data, parse_recipe(head.recipe));
  return std::move(segmentation.markers);
}

// A raster is read row by row, and floats are added up in the order of the spans. So they are gathered first.
template <class T>
std::vector<T> samples_under(const Raster& raster, const std::vector<solver::Span>& spans) {
  std::vector<std::pair<const solver::Span*, size_t>> places;
  places.reserve(spans.size());
  size_t size = 0;
  for (const solver::Span& span : spans) places.emplace_back(&span, std::exchange(size, size + span.end - span.begin));
  std::ranges::sort(places, {}, [](const auto& place) { return place.first->row; });
  std::vector<T> samples(size);
  RowCursor cursor(raster);
  for (const auto& [span, place] : places) {
    const auto row = std::get<std::span<const T>>(cursor.row(span->row));
    std::copy_n(&row[span->begin], span->end - span->begin, &samples[place]);
  }
  return samples;
}

std::vector<Extended> summed_intensities(const Raster& raster, const std::vector<solver::Span>& spans,
                                         const std::vector<const Object*>& objects) {
  const auto add_up = [&]<class T>(std::span<const T> /*type*/) {
    const std::vector<T> samples = samples_under<T>(raster, spans);
    std::vector<Extended> sums(objects.size());
    for (size_t i = 0, first = 0; i < sums.size(); first += objects[i++]->size) {
      // A sum of small whole numbers is exact, and so needs no rounding, which is slow on some systems.
      using Sum = std::conditional_t<sizeof(T) < 4, int64_t, Extended>;
      Sum sum = 0;
      for (const T sample : std::span(samples).subspan(first, objects[i]->size)) sum += static_cast<Sum>(sample);
      sums[i] = sum;
    }
    return sums;
  };
  return std::visit(add_up, raster.type);
}

// Whole numbers keep all their digits, if a sum had room for them. What is no number is left empty, as spreadsheets
// expect.
std::string intensity_cell(const Extended& value) {
  if (!std::isfinite(static_cast<double>(value))) return "";
  const bool whole = value == floor(value) && abs(value) < 1e18;
  return whole ? std::to_string(static_cast<int64_t>(value)) : decimal(static_cast<double>(value), csv_digits);
}

}  // namespace

void for_each_row(const Verdict& verdict, const Subject& subject,
                  const std::function<void(const Object&, const std::vector<solver::Span>&)>& visit) {
  if (verdict.barcode) {
    for (const ListedBar& peak : verdict.barcode->peaks) {
      const auto [x, y, z] = peak.born;
      visit({.size = 1, .counted = true}, {{z * subject.mask.height() + y, x, size_t{x} + 1}});
    }
    return;
  }
  const auto require = [&](bool agrees) {
    if (!agrees) throw InputError(verdict.check.name + ": homcert-check lists other objects");
  };
  size_t next = 0;
  solver::for_each_object(subject.mask, subject.connectivity, [&](const auto& spans) {
    uint64_t size = 0;
    for (const solver::Span& span : spans) size += span.end - span.begin;
    require(next < verdict.objects.size() && verdict.objects[next].size == size);
    visit(verdict.objects[next++], spans);
  });
  require(next == verdict.objects.size());
}

void require_objects(const Verdict& verdict, const std::string& flag) {
  if (verdict.count) return;
  const bool could_have_peaks = verdict.barcode && verdict.barcode->dimension > 0;
  const char* code = could_have_peaks ? "export_needs_peaks" : "export_needs_image";
  throw Fault(about(verdict.check.name, coded(code, {{"output", control(flag)}})));
}

std::string objects_csv(const Verdict& verdict) {
  require_objects(verdict, "--objects");
  if (verdict.barcode) return peaks_csv(*verdict.barcode);
  const size_t dimension = verdict.betti.size() - 1;
  const bool calibrated = verdict.pixel_size.size() == dimension;
  double pixel = 1;
  for (const double side : verdict.pixel_size) pixel *= side;

  const Head head = read_head(verdict);
  const std::vector<Marker> markers = raw_markers(verdict, head);
  std::vector<const Object*> counted;
  std::vector<solver::Span> all_spans;
  for_each_row(verdict, head.subject, [&](const Object& object, const std::vector<solver::Span>& spans) {
    if (!object.counted) return;
    counted.push_back(&object);
    if (!markers.empty()) all_spans.insert(all_spans.end(), spans.begin(), spans.end());
  });
  std::vector<std::vector<Extended>> sums(markers.size());
  for (size_t m = 0; m < sums.size(); ++m) sums[m] = summed_intensities(markers[m].raw, all_spans, counted);

  std::string table = csv_header(dimension, calibrated, markers.size());
  const auto add = [&](const std::string& cell) { (table += ',') += cell; };
  for (size_t i = 0; i < counted.size(); ++i) {
    const Object& object = *counted[i];
    table += std::to_string(i + 1);
    add(std::to_string(object.size));
    if (calibrated) add(decimal(pixel * static_cast<double>(object.size), csv_digits));
    for (size_t axis = 0; axis < dimension; ++axis) add(decimal(object.centroid[axis], csv_digits));
    for (size_t axis = 0; axis < dimension; ++axis) add(std::to_string(object.min[axis]));
    for (size_t axis = 0; axis < dimension; ++axis) add(std::to_string(object.max[axis]));
    for (const std::vector<Extended>& of_marker : sums) {
      const Extended& sum = of_marker[i];
      add(intensity_cell(sum / Extended(object.size)));
      add(intensity_cell(sum));
    }
    table += '\n';
  }
  return table;
}

}  // namespace homcert::report
