// The public interface, homcert/solver.hpp.
#include <algorithm>
#include <cmath>

#include "common/format/parallel.hpp"
#include "common/format/reader.hpp"
#include "common/io/subjects.hpp"
#include "common/io/writer.hpp"
#include "solver/homology/reduce.hpp"
#include "solver/include/homcert/solver.hpp"

namespace homcert {
inline namespace v1 {
namespace {

std::vector<std::pair<double, double>> bar_values(const Filtration& filtration, std::vector<Bar> bars) {
  std::ranges::sort(bars, {}, [](Bar bar) { return std::pair(bar.birth, ~bar.death); });
  const Level never = filtration.order == Order::ascending ? HUGE_VALL : -HUGE_VALL;
  std::vector<std::pair<double, double>> values;
  values.reserve(bars.size());
  for (const Bar bar : bars) {
    values.emplace_back(filtration.levels[bar.birth],
                        bar.death == filtration.never() ? never : filtration.levels[bar.death]);
  }
  return values;
}

Solution solve_head(Head head, const SolveOptions& given) {
  const std::optional<uint64_t> modulus = parse_ring(given.ring);
  if (!modulus) throw InputError("ring " + given.ring + ": write Z, or Z and a prime below 2^31");
  head.modulus = *modulus;
  head.version = head.subject.filtration ? 2 : 1;
  solver::Options options;
  options.threads = given.threads == 0 ? default_threads() : given.threads;
  if (given.explicit_steps) options.form = solver::StepForm::explicit_maps;

  Solution solution;
  Writer writer(
      given.plain ? Form::plain : Form::compressed, [&](std::string_view bytes) { solution.certificate += bytes; },
      head);
  const auto [claim, checking_work] = solver::reduce(head, options, [&](const Step& step) { writer.add(step); });
  writer.finish(claim, checking_work);

  solution.betti = claim.betti;
  for (const std::vector<Integer>& factors : claim.torsion) {
    std::vector<std::string>& written = solution.torsion.emplace_back();
    for (const Integer& factor : factors) written.push_back(factor.to_string());
  }
  if (const std::optional<Filtration>& filtration = head.subject.filtration) {
    for (const std::vector<Bar>& bars : claim.bars) solution.bars.push_back(bar_values(*filtration, bars));
    solution.peaks = claim.count;
  }
  return solution;
}

Connectivity connectivity_of(const SolveOptions& options) {
  return options.face_connectivity ? Connectivity::face : Connectivity::full;
}

Triplets as_triplets(const std::vector<std::vector<MatrixEntry>>& d) {
  Triplets triplets;
  for (const std::vector<MatrixEntry>& entries : d) {
    std::vector<Triplet>& copy = triplets.emplace_back();
    for (const auto& [row, column, value] : entries) copy.push_back({row, column, value});
  }
  return triplets;
}

}  // namespace

Solution solve_array(std::span<const uint8_t> pixels, const std::vector<size_t>& shape, const SolveOptions& options) {
  return solve_head({.subject = array_subject(pixels, shape, connectivity_of(options), {})}, options);
}

Solution solve_facets(const std::vector<std::vector<uint64_t>>& facets, const SolveOptions& options) {
  return solve_head({.subject = facets_subject(facets)}, options);
}

Solution solve_matrices(const std::vector<uint64_t>& cells, const std::vector<std::vector<MatrixEntry>>& d,
                        const SolveOptions& options) {
  return solve_head({.subject = matrices_subject(cells, as_triplets(d))}, options);
}

Solution barcode_array(const Pixels& pixels, const std::vector<size_t>& shape, const BarcodeOptions& barcode,
                       const SolveOptions& options) {
  const Order order = barcode.dark_first ? Order::ascending : Order::descending;
  Head head{.subject = array_subject(pixels, shape, connectivity_of(options), order)};
  if (barcode.prominence) {
    if (!std::isfinite(*barcode.prominence) || *barcode.prominence < 0)
      throw InputError("a prominence is a number from 0 up");
    // A certificate has no other place for it.
    head.prominence = *barcode.prominence;
    head.recipe = R"({"barcode":true,"prominence":)" + level_text(*barcode.prominence) +
                  (barcode.dark_first ? R"(,"invert":true)" : "") +
                  (options.face_connectivity ? R"(,"connectivity":"face"})" : "}");
  }
  return solve_head(std::move(head), options);
}

Solution barcode_simplices(const std::vector<std::vector<uint64_t>>& simplices, const std::vector<double>& levels,
                           const SolveOptions& options) {
  return solve_head({.subject = filtered_simplices(simplices, levels)}, options);
}

Solution barcode_matrices(const std::vector<std::vector<double>>& levels,
                          const std::vector<std::vector<MatrixEntry>>& d, const SolveOptions& options) {
  return solve_head({.subject = filtered_matrices(levels, as_triplets(d))}, options);
}

}  // namespace v1
}  // namespace homcert
