// The complex of a list of facets (spec, section 5.2), and of a triangulated mask (section 5.4).
#include "checker/complexes/complexes.hpp"

#include <numeric>

namespace homcert::checker {
namespace {

// Simplices of one degree, their vertices end to end.
struct Simplices {
  size_t size_of_each;
  std::vector<Index> vertices;
  Ranks ranks = {};

  size_t count() const { return vertices.size() / size_of_each; }
  std::span<const Index> operator[](size_t i) const {
    return {&vertices[i * size_of_each], size_of_each};
  }
};

// Wide simplices share long prefixes, which makes them slow to compare.
uint64_t price_of_sorting(uint64_t simplices, uint64_t size_of_each) {
  return simplices * (Budget::per_allocation + (Budget::per_stored + size_of_each) * size_of_each);
}

// Sorts the simplices and drops repeats. Returns the number that each of them now has.
std::vector<Index> number_in_order(Simplices& simplices) {
  limits::require(simplices.count(), limits::cells, "faces in a degree");
  std::vector<Index> order(simplices.count());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, [&](Index a, Index b) {
    return std::ranges::lexicographical_compare(simplices[a], simplices[b]);
  });

  Simplices distinct{simplices.size_of_each, {}};
  std::vector<Index> number(order.size());
  for (const Index i : order) {
    if (distinct.ranks.empty() ||
        !std::ranges::equal(simplices[i], distinct[distinct.ranks.size() - 1])) {
      distinct.vertices.insert(distinct.vertices.end(), simplices[i].begin(), simplices[i].end());
      distinct.ranks.push_back(simplices.ranks[i]);
    }
    distinct.ranks.back() = std::min(distinct.ranks.back(), simplices.ranks[i]);
    number[i] = static_cast<Index>(distinct.ranks.size() - 1);
  }
  simplices = std::move(distinct);
  return number;
}

// From the top degree down: the simplices of a degree are its facets and the faces of those above.
FilteredComplex close_under_faces(const Context& context, std::vector<Simplices> simplices) {
  ChainComplex complex{Cells(simplices.size()), std::vector<Matrix>(simplices.size() - 1)};
  std::vector<Ranks> ranks(simplices.size());
  context.budget.spend(price_of_sorting(simplices.back().count(), simplices.size()));
  number_in_order(simplices.back());
  for (size_t k = simplices.size() - 1; k > 0; --k) {
    Simplices above = std::move(simplices[k]);
    Simplices& faces = simplices[k - 1];
    size_t next_face = faces.count();
    context.budget.spend(price_of_sorting(next_face + above.vertices.size(), k));
    for (size_t cell = 0; cell < above.count(); ++cell) {
      for (size_t omitted = 0; omitted <= k; ++omitted) {
        for (size_t i = 0; i <= k; ++i) {
          if (i != omitted) faces.vertices.push_back(above[cell][i]);
        }
        faces.ranks.push_back(above.ranks[cell]);
      }
    }

    const std::vector<Index> number = number_in_order(faces);
    complex.cells[k] = above.count();
    ranks[k] = std::move(above.ranks);
    for (size_t cell = 0; cell < above.count(); ++cell) {
      for (size_t omitted = 0; omitted <= k; ++omitted) {
        complex.d[k - 1].add(number[next_face++], context.ring.reduced(omitted % 2 == 0 ? 1 : -1));
      }
      complex.d[k - 1].end_column();
    }
  }
  complex.cells[0] = simplices[0].count();
  ranks[0] = std::move(simplices[0].ranks);
  return {std::move(complex), std::move(ranks), {}};
}

}  // namespace

FilteredComplex simplicial_complex(const Context& context, const Matrix& facets,
                                   const Ranks& facet_ranks) {
  std::vector<Simplices> simplices{{1, {}}};
  for (size_t j = 0; j < facets.width(); ++j) {
    const size_t size = facets.column(j).size();
    if (size == 0) malformed("a facet has no vertex");
    limits::require(size, limits::facet_vertices, "vertices in a facet");
    while (simplices.size() < size) simplices.push_back({simplices.size() + 1, {}});
    for (const auto vertex : facets.column(j)) simplices[size - 1].vertices.push_back(vertex.row);
    simplices[size - 1].ranks.push_back(facet_ranks.at(j));
  }
  // The faces of the largest facet are paid for at once, so that a hopeless case ends at once.
  context.budget.spend(
      price_of_sorting(simplices.size() << (simplices.size() - 1), simplices.size() / 2));
  return close_under_faces(context, std::move(simplices));
}

FilteredComplex triangulated_complex(const Context& context, const Mask& mask) {
  const size_t stride = mask.width() + 1;
  limits::require(stride * (mask.height() + 1), limits::cells, "vertices of a triangulated grid");
  std::vector<Simplices> simplices{{1, {}}, {2, {}}, {3, {}}};
  for (size_t y = 0; y < mask.height(); ++y) {
    context.budget.spend(Budget::per_stored * 6 * mask.width());
    for (size_t x = 0; x < mask.width(); ++x) {
      if (!mask.at(y, x)) continue;
      const auto top = static_cast<Index>(y * stride + x);
      const auto bottom = static_cast<Index>(top + stride);
      std::vector<Index>& triangles = simplices[2].vertices;
      triangles.insert(triangles.end(), {top, top + 1, bottom + 1, top, bottom, bottom + 1});
    }
  }
  simplices[2].ranks.assign(simplices[2].count(), 0);
  return close_under_faces(context, std::move(simplices));
}

}  // namespace homcert::checker
