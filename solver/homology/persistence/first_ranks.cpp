#include "solver/homology/persistence/first_ranks.hpp"

#include "solver/homology/complexes/first_complex.hpp"
#include "solver/homology/complexes/simplices.hpp"
#include "solver/homology/persistence/grid_lines.hpp"

namespace homcert::solver {
namespace {

// Calls visit(degree of the line, rank at each doubled x) for each line in order.
template <class Visit>
void for_ranked_lines(const Subject& subject, const Visit& visit) {
  const GridLines grid(subject);
  Ranks row(grid.width), doubled(grid.positions(grid.width));
  for (size_t line = 0; line < grid.count(); ++line) {
    grid.ranks(line, row.data());
    for (size_t position = 0; position < doubled.size(); ++position) {
      const auto [left, right] = grid.pixels_at(position, grid.width);
      doubled[position] = grid.full ? std::min(row[left], row[right]) : std::max(row[left], row[right]);
    }
    visit(grid.degree(line), doubled);
  }
}

// By the parity of x, and then by degree.
std::array<std::vector<Ranks>, 2> grid_ranks(const Subject& subject) {
  std::array<std::vector<Ranks>, 2> ranks;
  ranks.fill(std::vector<Ranks>(subject.mask.dimension() + 1));
  for_ranked_lines(subject, [&](size_t k, const Ranks& doubled) {
    for (size_t x = 0; x < doubled.size(); ++x) ranks.at(x % 2)[k + x % 2].push_back(doubled[x]);
  });
  return ranks;
}

RankedComplex ranked_grid(const Ring& ring, const Subject& subject, size_t threads) {
  auto [ranks, intervals] = grid_ranks(subject);
  for (size_t k = 0; k < ranks.size(); ++k) ranks[k].insert(ranks[k].end(), intervals[k].begin(), intervals[k].end());
  const Subject box{
      .kind = ComplexKind::cubical, .mask = whole_box(subject.mask.shape), .connectivity = subject.connectivity};
  return {first_complex(ring, box, threads), std::move(ranks)};
}

RankedComplex ranked_simplices(const Ring& ring, const Matrix& facets, const std::vector<Ranks>& given) {
  if (given.size() != 1 || given[0].size() != facets.width())
    throw Rejection("shape", "there must be one rank for each facet");
  const Simplices simplices(facets);
  RankedComplex result{simplices.complex(ring), {}};
  for (const uint64_t count : result.complex.cells) result.ranks.emplace_back(count, UINT32_MAX);
  for (size_t j = 0; j < facets.width(); ++j) {
    Rank& rank = result.ranks[facets.rows(j).size() - 1][simplices.number(facets.rows(j))];
    rank = std::min(rank, given[0][j]);
  }
  for (size_t k = result.complex.d.size(); k-- > 0;) {
    for (Index cell = 0; cell < result.complex.d[k].width(); ++cell) {
      for (const Index face : result.complex.d[k].rows(cell)) {
        result.ranks[k][face] = std::min(result.ranks[k][face], result.ranks[k + 1][cell]);
      }
    }
  }
  return result;
}

void require_monotone(const RankedComplex& ranked) {
  Cells listed;
  for (const Ranks& ranks : ranked.ranks) listed.push_back(ranks.size());
  if (listed != ranked.complex.cells) throw Rejection("shape", "there must be one rank for each cell");
  for (size_t k = 0; k < ranked.complex.d.size(); ++k) {
    for (Index cell = 0; cell < ranked.complex.d[k].width(); ++cell) {
      for (const Index face : ranked.complex.d[k].rows(cell)) {
        if (ranked.ranks[k][face] <= ranked.ranks[k + 1][cell]) continue;
        throw InputError("cell " + std::to_string(cell + 1) + " of degree " + std::to_string(k + 1) +
                         " enters before its face " + std::to_string(face + 1) + " (counted from 1)");
      }
    }
  }
}

}  // namespace

RankedComplex first_ranked_complex(const Ring& ring, const Subject& subject, size_t threads) {
  const std::vector<Ranks>& given = subject.filtration.value().ranks;
  if (subject.kind == ComplexKind::cubical) return ranked_grid(ring, subject, threads);
  if (subject.kind == ComplexKind::simplicial) return ranked_simplices(ring, subject.facets, given);
  RankedComplex result{first_complex(ring, subject), given};
  require_monotone(result);
  return result;
}

Field filtered_sweep(const Subject& subject) {
  const auto ranks = grid_ranks(subject);
  Field field(subject.mask.dimension());
  std::vector<Index> points(field.size()), intervals;  // the next number for each, by the degree of the line
  for (size_t k = 0; k < field.size(); ++k) intervals.push_back(static_cast<Index>(ranks[0][k + 1].size()));
  for_ranked_lines(subject, [&](size_t k, const Ranks& doubled) {
    for (Index x = 0; x + 1 < doubled.size(); ++x) {
      if (doubled[x] != doubled[x + 1]) continue;
      field[k].push_back({points[k] + (x + 1) / 2, intervals[k] + x / 2});
      ++x;
    }
    points[k] += static_cast<Index>(doubled.size() / 2 + 1);
    intervals[k] += static_cast<Index>(doubled.size() / 2);
  });
  return field;
}

}  // namespace homcert::solver
