// The table of objects, and its CSV.
#include "solver/lab/report/objects.hpp"

#include "common/format/errors.hpp"
#include "solver/lab/report/fields.hpp"

namespace homcert::report {
namespace {

std::string csv_header(size_t dimension, bool calibrated) {
  std::string header = dimension == 2 ? "object,pixels" : "object,voxels";
  if (calibrated) header += dimension == 2 ? ",area_um2" : ",volume_um3";
  for (const char* measure : {",centroid_", ",min_", ",max_"}) {
    for (size_t axis = 0; axis < dimension; ++axis) (header += measure) += "xyz"[axis];
  }
  return header + '\n';
}

}  // namespace

void for_each_row(const Verdict& verdict, const Subject& subject,
                  const std::function<void(const Object&, const std::vector<solver::Span>&)>& visit) {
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

std::string objects_csv(const Verdict& verdict) {
  if (!verdict.count) throw InputError(verdict.check.name + ": --objects applies only to images");
  const size_t dimension = verdict.betti.size() - 1;
  const bool calibrated = verdict.pixel_size.size() == dimension;
  double pixel = 1;
  for (const double side : verdict.pixel_size) pixel *= side;

  constexpr int digits = 10;
  std::string table = csv_header(dimension, calibrated);
  const auto add = [&](const std::string& cell) { (table += ',') += cell; };
  uint64_t number = 0;
  for (const Object& object : verdict.objects) {
    if (!object.counted) continue;
    table += std::to_string(++number);
    add(std::to_string(object.size));
    if (calibrated) add(decimal(pixel * static_cast<double>(object.size), digits));
    for (size_t axis = 0; axis < dimension; ++axis) add(decimal(object.centroid[axis], digits));
    for (size_t axis = 0; axis < dimension; ++axis) add(std::to_string(object.min[axis]));
    for (size_t axis = 0; axis < dimension; ++axis) add(std::to_string(object.max[axis]));
    table += '\n';
  }
  return table;
}

}  // namespace homcert::report
