#include "solver/homology/persistence/swept_grid.hpp"

#include <bit>
#include <cstring>

#include "common/format/parallel.hpp"
#include "solver/homology/persistence/grid_lines.hpp"

namespace homcert::solver {
namespace {

// Bit i is set if flags[i] is 1.
uint64_t packed_flags(const uint8_t* flags) {
  uint64_t word = 0;
  for (size_t i = 0; i < 64; i += 8) {
    uint64_t part = 0;
    std::memcpy(&part, flags + i, 8);
    if constexpr (std::endian::native == std::endian::big) part = __builtin_bswap64(part);
    word |= (part * 0x0102040810204080 >> 56) << i;
  }
  return word;
}

// The minima and maxima of the lines of one degree. A line's maxima lie between its minima, and so
// are one fewer. Here each line gets a last one past its end, so that the two lists keep in step.
struct Extrema {
  Indices minima, maxima;              // the x of each point and interval
  Ranks minimum_ranks, maximum_ranks;  // without those extra maxima
};

struct LineStart {
  Index first;    // in `minima` and `maxima`
  Index count;    // of minima
  Index maximum;  // the place of its first in `maximum_ranks`
};

class SweptGrid {
 public:
  SweptGrid(const Subject& subject, size_t top, size_t threads)
      : grid_(subject), extrema_(grid_.dimension + 1), starts_(grid_.count()) {
    run_tasks(std::min(grid_.dimension, top + 1), threads, [&](size_t k) { scan(k); });
  }

  size_t cells(size_t k) const {
    return extrema_[k].minima.size() + (k > 0 ? extrema_[k - 1].maximum_ranks.size() : 0);
  }

  Ranks take_ranks(size_t k) {
    Ranks ranks = std::move(extrema_[k].minimum_ranks);
    if (k > 0) ranks.insert(ranks.end(), extrema_[k - 1].maximum_ranks.begin(), extrema_[k - 1].maximum_ranks.end());
    return ranks;
  }

  // Calls face(row, is positive) for the entries of each column of degree k, and then end().
  template <class Face, class End>
  void boundaries(size_t k, const Face& face, const End& end) const {
    std::array<Side, 4> sides;
    for (size_t line = 0; k < grid_.dimension && line < grid_.count(); ++line) {
      if (grid_.degree(line) == k) of_minima(line, k, sides, face, end);
    }
    for (size_t line = 0; line < grid_.count(); ++line) {
      if (grid_.degree(line) == k - 1) of_maxima(line, k - 1, sides, face, end);
    }
  }

 private:
  // A neighbouring line, and the basin in it that was last asked for.
  struct Side {
    size_t line;
    bool positive;
    Index basin;

    Index basin_of(const Indices& maxima, Index x) {
      // It is seldom more than two on, and in noise a branch would be guessed wrong.
      basin += maxima[basin] < x ? 1 : 0;
      basin += maxima[basin] < x ? 1 : 0;
      while (maxima[basin] < x) ++basin;
      return basin;
    }
  };

  void scan(size_t k) {
    const size_t width = grid_.width, words = (width + 63) / 64;
    Extrema& found = extrema_[k];
    Ranks row(64 * words + 1);
    Indices turns(width + 2);
    for (Indices* list : {&found.minima, &found.maxima, &found.minimum_ranks, &found.maximum_ranks}) {
      list->reserve(grid_.count() * width / 8);
    }
    for (size_t line = 0; line < grid_.count(); ++line) {
      if (grid_.degree(line) != k) continue;
      grid_.ranks(line, row.data());
      std::fill(row.begin() + static_cast<ptrdiff_t>(width), row.end(), UINT32_MAX);  // so that each line ends rising
      const size_t count = find_turns(row, words, turns.data()) / 2 + 1;
      const size_t first = found.minima.size(), maximum = found.maximum_ranks.size();
      limits::require(first + count, limits::cells / 2, "cells in a degree");
      starts_[line] = {static_cast<Index>(first), static_cast<Index>(count), static_cast<Index>(maximum)};
      for (Indices* list : {&found.minima, &found.maxima, &found.minimum_ranks}) list->resize(first + count);
      found.maximum_ranks.resize(maximum + count);
      turns[2 * count - 1] = static_cast<Index>(width);
      for (size_t i = 0; i < count; ++i) {
        found.minima[first + i] = turns[2 * i] + (grid_.full ? 1 : 0);
        found.maxima[first + i] = turns[2 * i + 1];
        found.minimum_ranks[first + i] = row[turns[2 * i]];
        found.maximum_ranks[maximum + i] = row[turns[2 * i + 1]];
      }
      found.maximum_ranks.pop_back();
    }
  }

  // Each x after which the row rises where it last fell, or falls where it last rose.
  static size_t find_turns(const Ranks& row, size_t words, Index* turns) {
    size_t count = 0;
    uint64_t was_rising = 0;
    for (size_t word = 0; word < words; ++word) {
      std::array<uint8_t, 64> up, flat;  // NOLINT(*-member-init)
      const Rank* part = &row[64 * word];
      for (size_t i = 0; i < 64; ++i) {
        up[i] = part[i + 1] > part[i] ? 1 : 0;
        flat[i] = part[i + 1] == part[i] ? 1 : 0;
      }
      const uint64_t rises = packed_flags(up.data()), level = packed_flags(flat.data());
      // The carry of a sum runs through the level stretch after a rise.
      const uint64_t rising = rises | (level & ~(level + (rises << 1 | was_rising)));
      for (uint64_t changes = rising ^ (rising << 1 | was_rising); changes != 0; changes &= changes - 1) {
        turns[count++] = static_cast<Index>(64 * word + std::countr_zero(changes));
      }
      was_rising = rising >> 63;
    }
    return count;
  }

  // Those along z come first. Returns how many there are.
  size_t find_sides(size_t line, std::array<Side, 4>& sides) const {
    const bool odd_z = line / grid_.along_y % 2 == 1, odd_y = line % grid_.along_y % 2 == 1;
    size_t count = 0;
    const auto add = [&](size_t side, bool positive) { sides[count++] = {side, positive, starts_[side].first}; };
    if (odd_z) add(line - grid_.along_y, false), add(line + grid_.along_y, true);
    if (odd_y) add(line - 1, odd_z), add(line + 1, !odd_z);
    return count;
  }

  // What to add to a place in `maxima` to get that cell's number, for a line of degree k.
  Index maximum_offset(size_t line, size_t k) const {
    return static_cast<Index>(extrema_[k + 1].minima.size()) + starts_[line].maximum - starts_[line].first;
  }

  template <class Face, class End>
  void of_minima(size_t line, size_t k, std::array<Side, 4>& sides, const Face& face, const End& end) const {
    const size_t count = find_sides(line, sides);
    // For each edge of a square, where the minimum of each of its two sides lies along it.
    std::array<std::array<Side, 2>, 4> corners{};
    for (size_t i = 0; k == 2 && i < 4; ++i) {
      const size_t edge = sides[i / 2].line + sides[2 + i % 2].line - line;
      corners[i].fill({edge, i == 0 || i == 3, starts_[edge].first});
    }
    for (const Index x : std::span(&extrema_[k].minima[starts_[line].first], starts_[line].count)) {
      for (size_t i = 0; i < count; ++i) face(sides[i].basin_of(extrema_[k - 1].maxima, x), sides[i].positive);
      for (size_t i = 0; k == 2 && i < 4; ++i) {
        const Index from = corners[i][0].basin_of(extrema_[0].maxima, extrema_[1].minima[sides[i / 2].basin]);
        const Index to = corners[i][1].basin_of(extrema_[0].maxima, extrema_[1].minima[sides[2 + i % 2].basin]);
        const Index offset = maximum_offset(corners[i][0].line, 0);
        for (Index j = std::min(from, to); j < std::max(from, to); ++j)
          face(offset + j, corners[i][0].positive == (from < to));
      }
      end();
    }
  }

  template <class Face, class End>
  void of_maxima(size_t line, size_t k, std::array<Side, 4>& sides, const Face& face, const End& end) const {
    const size_t count = find_sides(line, sides);
    const LineStart start = starts_[line];
    std::array<Index, 4> offsets{};
    for (size_t i = 0; i < count; ++i) {
      sides[i].basin_of(extrema_[k - 1].maxima, extrema_[k].minima[start.first]);
      offsets[i] = maximum_offset(sides[i].line, k - 1);
    }
    for (Index left = start.first; left + 1 < start.first + start.count; ++left) {
      face(left, k % 2 == 1);
      face(left + 1, k % 2 == 0);
      for (size_t i = 0; i < count; ++i) {
        const Index right = extrema_[k].minima[left + 1];
        for (Index& j = sides[i].basin; extrema_[k - 1].maxima[j] < right; ++j) face(offsets[i] + j, sides[i].positive);
      }
      end();
    }
  }

  GridLines grid_;
  std::vector<Extrema> extrema_;  // by the degree of the lines
  std::vector<LineStart> starts_;
};

std::unique_ptr<Part> lowest_part(const SweptGrid& grid) {
  Graph graph(grid.cells(1));
  Ends* edge = graph.data();
  grid.boundaries(
      1, [&](Index node, bool positive) { (*edge)[positive ? 1 : 0] = node; }, [&] { ++edge; });
  return graph_part(std::move(graph), false);
}

// The two cells beside a wall give it opposite signs.
std::unique_ptr<Part> highest_part(const SweptGrid& grid, size_t dimension) {
  Graph graph(grid.cells(dimension - 1), {no_cell, no_cell});
  Index cell = 0;
  grid.boundaries(
      dimension, [&](Index wall, bool positive) { graph[wall][positive ? 1 : 0] = cell; }, [&] { ++cell; });
  return graph_part(std::move(graph), true);
}

std::unique_ptr<Part> middle_part(const Ring& ring, const SweptGrid& grid) {
  Matrix d;
  d.reserve(grid.cells(2), 5 * grid.cells(2));
  const std::array<Integer, 2> signs{ring.reduce(-1), 1};
  grid.boundaries(
      2, [&](Index row, bool positive) { d.add(row, signs[positive ? 1 : 0]); }, [&] { d.end_column(); });
  return matrix_part(ring, std::move(d));
}

}  // namespace

PartedComplex swept_grid(const Ring& ring, const Subject& subject, size_t max_degree, size_t threads) {
  const size_t dimension = subject.mask.dimension(), top = std::min(dimension - 1, max_degree) + 1;
  SweptGrid grid(subject, top, threads);
  PartedComplex complex{std::vector<Layer>(top + 1), std::vector<std::unique_ptr<Part>>(top)};
  run_tasks(top, threads, [&](size_t k) {
    complex.parts[k] = k == 0               ? lowest_part(grid)
                       : k + 1 == dimension ? highest_part(grid, dimension)
                                            : middle_part(ring, grid);
    complex.layers[k].ranks = grid.take_ranks(k);
  });
  complex.layers[top].ranks = grid.take_ranks(top);
  return complex;
}

}  // namespace homcert::solver
