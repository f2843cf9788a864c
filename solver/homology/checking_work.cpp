#include "solver/homology/checking_work.hpp"

#include <bit>
#include <numeric>

namespace homcert::solver {
namespace {

uint64_t all_cells(const Cells& cells) { return std::accumulate(cells.begin(), cells.end(), uint64_t{0}); }

uint64_t bits_of(const Integer& value) {
  return value.is_small() ? std::bit_width<uint64_t>(std::abs(value.small()))
                          : mpz_sizeinbase(value.large().get_mpz_t(), 2);
}

uint64_t widest_value(Matrix::Column column) {
  uint64_t bits = 1;
  for (const auto [row, value] : column) bits = std::max(bits, bits_of(value));
  return bits;
}

uint64_t widest_value(const Matrix& matrix) {
  uint64_t bits = 1;
  for (size_t j = 0; !matrix.all_ones() && j < matrix.width(); ++j)
    bits = std::max(bits, widest_value(matrix.column(j)));
  return bits;
}

constexpr uint64_t bits_with_room_for_sums = 48;

// Of a product of numbers of so many bits, which is added to a sum of at most `sum_bits`.
uint64_t price_in_gmp(uint64_t bits, uint64_t other_bits, uint64_t sum_bits) {
  const uint64_t words = bits / 64 + 1, other_words = other_bits / 64 + 1;
  return Budget::per_allocation + words * other_words + Budget::per_stored * (words + other_words + sum_bits / 64 + 2);
}

// A map of a step, with what bounds the cost of its products.
struct Measured {
  Measured(const Ring& ring, const std::vector<Matrix>& of_degrees) : matrices(of_degrees) {
    for (const Matrix& matrix : matrices) {
      size_t longest = 0;
      for (size_t j = 0; j < matrix.width(); ++j) longest = std::max(longest, matrix.rows(j).size());
      longest_columns.push_back(longest);
      if (!ring.is_field()) bits = std::max(bits, widest_value(matrix));
    }
  }

  const std::vector<Matrix>& matrices;
  std::vector<uint64_t> longest_columns;
  uint64_t bits = 0;
};

// Once the sums of a column outgrow a word, its small products go through GMP too.
uint64_t work_on_long_products(const Matrix& second, const Matrix& first) {
  std::vector<uint64_t> widths(second.width());
  for (size_t j = 0; j < widths.size(); ++j) widths[j] = widest_value(second.column(j));
  const auto width_of = [&](Index column) { return column < widths.size() ? widths[column] : 0; };
  uint64_t work = 0;
  for (size_t j = 0; j < first.width(); ++j) {
    uint64_t sum_bits = 0;
    for (const auto [middle, value] : first.column(j)) sum_bits = std::max(sum_bits, bits_of(value) + width_of(middle));
    for (const auto [middle, value] : first.column(j)) {
      const uint64_t extra =
          sum_bits <= bits_with_room_for_sums ? 0 : price_in_gmp(bits_of(value), width_of(middle), sum_bits);
      work += second.rows(middle).size() * (1 + extra);
    }
  }
  return work;
}

// Of second[k + shift] after first[k], for each k that has both.
uint64_t work_on_products(const Measured& second, const Measured& first, int shift) {
  constexpr uint64_t short_column = 8;  // up to this, to count the products is not worth its time
  uint64_t work = 0;
  for (size_t k = 0; k < first.matrices.size(); ++k) {
    const Matrix& matrix = first.matrices[k];
    work += matrix.entries();
    if (k + shift >= second.matrices.size()) continue;
    const Matrix& then = second.matrices[k + shift];
    if (first.bits + second.bits > bits_with_room_for_sums) {
      work += work_on_long_products(then, matrix);
    } else if (second.longest_columns[k + shift] <= short_column) {
      work += second.longest_columns[k + shift] * matrix.entries();
    } else {
      for (const Index middle : matrix.rows()) work += then.rows(middle).size();
    }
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
  const Measured d(ring, first.d);
  uint64_t work = work_on_cells(first.cells) + 2 * work_on_products(d, d, -1);
  if (subject.kind == ComplexKind::simplicial) work += work_on_simplices(first.cells, subject.facets.width());
  if (subject.kind == ComplexKind::triangulated) work += work_on_simplices(first.cells, first.cells.back());
  return work;
}

uint64_t work_on_swept(const Subject& subject, const Cells& cells) {
  return (subject.filtration || subject.mask.dimension() == 2 ? 64 : 96) * all_cells(cells);
}

uint64_t work_on_cells(const Cells& cells) { return 40 * all_cells(cells); }

uint64_t work_on_explicit(const Ring& ring, const ChainComplex& before, const Step& step, bool is_barcode) {
  const Measured d(ring, before.d), d_prime(ring, step.result.d), f(ring, step.f), g(ring, step.g), h(ring, step.h);
  const auto after = work_on_products;  // d[k] starts from degree k + 1
  const uint64_t fd = after(f, d, 0), d_prime_f = after(d_prime, f, -1);
  // For a barcode the checker also finds d' by itself, which stores f and d', and compares the two after f.
  const uint64_t to_derive = is_barcode ? 7 * fd + 2 * d_prime_f : 0;
  // dh is multiplied out twice.
  return work_on_cells(before.cells) + to_derive + after(d_prime, d_prime, -1) + fd + d_prime_f + after(d, g, -1) +
         after(g, d_prime, 0) + after(f, g, 0) + after(g, f, 0) + 2 * after(d, h, 0) + after(h, d, 0) + after(f, h, 1) +
         after(h, g, 0) + after(h, h, 1);
}

uint64_t price_of_product(const Ring& ring, const Matrix& one, const Matrix& other) {
  if (ring.is_field()) return 1;
  const uint64_t bits = widest_value(one), other_bits = widest_value(other);
  return bits + other_bits <= bits_with_room_for_sums ? 1 : price_in_gmp(bits, other_bits, bits + other_bits);
}

uint64_t work_on_objects(uint64_t objects) { return 2 * Budget::per_allocation * objects; }

}  // namespace homcert::solver
