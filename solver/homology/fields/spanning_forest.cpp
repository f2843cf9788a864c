// In a graph, pair each vertex of a spanning forest with the edge towards its root. What is left has d' = 0: a root for
// each component, and a cycle for each edge outside the forest.
#include <numeric>

#include "solver/homology/fields/fields.hpp"

namespace homcert::solver {
namespace {

// Whether each edge is a loop, or has the boundary u(a - b) for a unit u. No other cell may have a boundary.
bool is_graph(const Ring& ring, const ChainComplex& complex) {
  for (size_t k = 1; k < complex.d.size(); ++k) {
    if (complex.d[k].entries() > 0) return false;
  }
  const Matrix& d = complex.d.at(0);
  size_t other_sizes = 0;
  for (size_t edge = 0; edge < d.width(); ++edge) other_sizes |= d.rows(edge).size() & ~size_t{2};
  if (other_sizes != 0) return false;
  if (d.all_ones()) return ring.modulus() == 2 || d.entries() == 0;
  for (size_t edge = 0; edge < d.width(); ++edge) {
    const Matrix::Column ends = d.column(edge);
    if (ends.size() == 0) continue;
    if (!ring.is_unit(ends.values[0]) || !ring.reduce(sum(ends.values[0], ends.values[1])).is_zero()) return false;
  }
  return true;
}

// A vertex's edges in the forest. Once only one is left, the exclusive ors are that edge and its other end.
struct Star {
  Index edge_count = 0, edges = 0, neighbours = 0;
};

std::vector<Star> forest_of(const Matrix& d, size_t vertices) {
  std::vector<Star> stars(vertices);
  Indices parent(vertices);
  std::iota(parent.begin(), parent.end(), 0);
  const auto root = [&](Index vertex) {
    while (parent[vertex] != vertex) vertex = parent[vertex] = parent[parent[vertex]];
    return vertex;
  };
  for (Index edge = 0; edge < d.width(); ++edge) {
    const std::span<const Index> ends = d.rows(edge);
    if (ends.empty()) continue;
    const Index one = root(ends[0]), other = root(ends[1]);
    if (one == other) continue;
    parent[std::max(one, other)] = std::min(one, other);
    for (const size_t i : {0, 1}) {
      Star& star = stars[ends[i]];
      star = {star.edge_count + 1, star.edges ^ edge, star.neighbours ^ ends[1 - i]};
    }
  }
  return stars;
}

}  // namespace

std::optional<Field> spanning_forest_field(const Ring& ring, const ChainComplex& complex) {
  if (!is_graph(ring, complex)) return {};
  std::vector<Star> stars = forest_of(complex.d[0], complex.cells[0]);
  Field field(complex.d.size());
  // Leaves are taken off one by one, and the last vertex of each tree is its root.
  for (auto start = static_cast<Index>(stars.size()); start-- > 0;) {
    for (Index leaf = start; leaf >= start && stars[leaf].edge_count == 1;) {
      const Star last = std::exchange(stars[leaf], {});
      field[0].push_back({leaf, last.edges});
      Star& next = stars[last.neighbours];
      next = {next.edge_count - 1, next.edges ^ last.edges, next.neighbours ^ leaf};
      leaf = last.neighbours;
    }
  }
  return field;
}

}  // namespace homcert::solver
