#include "solver/homology/checking_work.hpp"

#include <bit>
#include <numeric>

namespace homcert::solver {
namespace {

uint64_t all_cells(const Cells& cells) { return std::accumulate(cells.begin(), cells.end(), uint64_t{0}); }

uint64_t widest_value(const Matrix& matrix) {
  uint64_t bits = 1;
  for (size_t j = 0; !matrix.all_ones() && j < matrix.width(); ++j) {
    for (const auto [row, value] : matrix.column(j)) {
      bits = std::max<uint64_t>(bits, value.is_small() ? std::bit_width<uint64_t>(std::abs(value.small()))
                                                       : mpz_sizeinbase(value.large().get_mpz_t(), 2));
    }
  }
  return bits;
}

// Of second[k + shift] after first[k], for each k that has both.
uint64_t work_on_products(const Ring& ring, const std::vector<Matrix>& second, const std::vector<Matrix>& first,
                          int shift) {
  uint64_t work = 0;
  for (size_t k = 0; k < first.size(); ++k) {
    work += first[k].entries();
    if (k + shift >= second.size() || second[k + shift].entries() == 0) continue;
    const Matrix& then = second[k + shift];
    uint64_t products = 0;
    for (const Index middle : first[k].rows()) products += then.rows(middle).size();
    work += products * price_of_product(ring, first[k], then);
  }
  return work;
}

uint64_t work_to_sort(uint64_t simplices, uint64_t vertices) {
  return simplices * (Budget::per_allocation + (Budget::per_stored + vertices) * vertices);
}

// Each simplex is sorted once as a facet, and once for each simplex that it is a face of. The largest facet's faces are
// paid for twice.
uint64_t work_on_simplices(const Cells& cells, uint64_t facets) {
  const uint64_t vertices = cells.size();
  uint64_t work = work_to_sort(facets, vertices) + work_to_sort(vertices << (vertices - 1), vertices / 2);
  for (size_t k = 1; k < cells.size(); ++k) work += work_to_sort((k + 1) * cells[k], k);
  return work;
}

}  // namespace

uint64_t work_on_pixels(const Subject& subject) {
  if (!subject.is_image()) return 0;
  const Mask& mask = subject.mask;
  if (subject.filtration) return 4 * Budget::per_stored * (mask.height() + 1) * mask.depth() * (mask.width() + 8);
  if (subject.kind == ComplexKind::triangulated) return 6 * Budget::per_stored * mask.rows() * mask.width();
  const uint64_t lines = (2 * mask.height() + 1) * (mask.dimension() == 3 ? 2 * mask.depth() + 1 : 1);
  return lines * (2 * Budget::per_stored + mask.words_per_row());
}

uint64_t work_on_first(const Ring& ring, const Subject& subject, const ChainComplex& first) {
  uint64_t work = work_on_cells(first.cells) + 2 * work_on_products(ring, first.d, first.d, -1);
  if (subject.kind == ComplexKind::simplicial) work += work_on_simplices(first.cells, subject.facets.width());
  if (subject.kind == ComplexKind::triangulated) work += work_on_simplices(first.cells, first.cells.back());
  return work;
}

uint64_t work_on_swept(const Subject& subject, const Cells& cells) {
  return (subject.filtration || subject.mask.dimension() == 2 ? 64 : 96) * all_cells(cells);
}

uint64_t work_on_cells(const Cells& cells) { return 40 * all_cells(cells); }

uint64_t work_on_explicit(const Ring& ring, const ChainComplex& before, const Step& step) {
  const std::vector<Matrix>&d = before.d, &d_prime = step.result.d, &f = step.f, &g = step.g, &h = step.h;
  const auto after = [&](const auto& second, const auto& first, int shift) {
    return work_on_products(ring, second, first, shift);
  };
  // d[k] starts from degree k + 1. dh is multiplied out twice. In a barcode the checker also finds d' by itself, which
  // takes the products of fd and stores f and d', and compares the two after f.
  return work_on_cells(before.cells) + after(d_prime, d_prime, -1) + 8 * after(f, d, 0) + 3 * after(d_prime, f, -1) +
         after(d, g, -1) + after(g, d_prime, 0) + after(f, g, 0) + after(g, f, 0) + 2 * after(d, h, 0) +
         after(h, d, 0) + after(f, h, 1) + after(h, g, 0) + after(h, h, 1);
}

uint64_t price_of_product(const Ring& ring, const Matrix& one, const Matrix& other) {
  if (ring.is_field()) return 1;
  constexpr uint64_t bits_with_room_for_sums = 48;
  const uint64_t bits = widest_value(one), other_bits = widest_value(other);
  if (bits + other_bits <= bits_with_room_for_sums) return 1;
  const uint64_t words = bits / 64 + 1, other_words = other_bits / 64 + 1;
  return Budget::per_allocation + words * other_words + 2 * Budget::per_stored * (words + other_words + 1);
}

uint64_t work_on_objects(uint64_t objects) { return 2 * Budget::per_allocation * objects; }

}  // namespace homcert::solver
