#include "solver/homology/complexes/first_complex.hpp"

#include "common/io/blank_mask.hpp"
#include "solver/homology/algebra/accumulator.hpp"
#include "solver/homology/complexes/grid.hpp"
#include "solver/homology/complexes/simplices.hpp"
#include "solver/homology/persistence/first_ranks.hpp"

namespace homcert::solver {
namespace {

void require_square_zero(const Ring& ring, const ChainComplex& complex, size_t k) {
  Accumulator sum(ring, complex.cells[k - 1]);
  Matrix square;
  for (size_t column = 0; column < complex.d[k].width(); ++column) {
    for (const auto [row, value] : complex.d[k].column(column)) {
      sum.add(complex.d[k - 1].column(row), value);
    }
    sum.append_to(square);
    for (const auto [row, value] : square.column(column)) {
      throw InputError("the matrices are no complex over " + ring_name(ring.modulus()) + ": in degree " +
                       std::to_string(k + 1) + ", d" + std::to_string(k) + " d" + std::to_string(k + 1) + " has " +
                       value.to_string() + " in row " + std::to_string(row + 1) + ", column " +
                       std::to_string(column + 1) + " (counted from 1)");
    }
  }
}

ChainComplex from_matrices(const Ring& ring, const ChainComplex& given) {
  if (given.d.size() + 1 != given.cells.size()) {
    throw Rejection("shape", "there must be one matrix fewer than degrees");
  }
  ChainComplex complex{given.cells, {}};
  for (size_t k = 0; k < given.d.size(); ++k) {
    if (given.d[k].height() > given.cells[k] || given.d[k].width() > given.cells[k + 1]) {
      throw Rejection("shape", "a matrix does not fit its cells", k + 1);
    }
    complex.d.push_back(ring.reduce(given.d[k]));
    if (k > 0) require_square_zero(ring, complex, k);
  }
  return complex;
}

}  // namespace

ChainComplex first_complex(const Ring& ring, const Subject& subject, size_t threads) {
  if (subject.kind == ComplexKind::matrices) return from_matrices(ring, subject.matrices);
  if (subject.kind == ComplexKind::simplicial) return Simplices(subject.facets).complex(ring);
  if (subject.kind == ComplexKind::triangulated) {
    return Simplices(triangles_of(subject.mask), 3).complex(ring);
  }
  return Grid(subject.mask, subject.connectivity, threads).complex(ring);
}

Mask whole_box(const std::vector<size_t>& shape) {
  Mask mask = blank_mask(shape);
  for (size_t row = 0; row < mask.rows(); ++row) {
    for (size_t x = 0; x < mask.width(); ++x) mask.set(row, x);
  }
  return mask;
}

Certificate with_matrices(Certificate certificate) {
  const Subject& subject = certificate.head.subject;
  Head head{certificate.head.modulus};
  if (subject.filtration) {
    if (subject.filtration->ranks.empty()) throw Rejection("shape", "the filtration has no ranks");
    RankedComplex first = first_ranked_complex(Ring(head.modulus), subject);
    if (certificate.head.max_degree.value_or(SIZE_MAX) < first.complex.d.size()) {
      throw InputError("its steps cover only a part of its complex; make the barcode again without --max-degree");
    }
    head.subject.matrices = std::move(first.complex);
    head.subject.filtration = {subject.filtration->order, subject.filtration->levels, std::move(first.ranks)};
    head.version = certificate.head.version;
  } else {
    head.subject.matrices = first_complex(Ring(head.modulus), subject);
  }
  if (subject.kind == ComplexKind::cubical && !certificate.steps.empty() && certificate.steps[0].sweep) {
    Step& step = certificate.steps[0];
    step.sweep = false;
    step.mirror.clear();  // it has no effect on the sweep, and would have on its pairs
    step.field = subject.filtration ? filtered_sweep(subject) : Grid(subject.mask, subject.connectivity).sweep();
  }
  certificate.head = std::move(head);
  certificate.claim.count.reset();
  return certificate;
}

}  // namespace homcert::solver
