// The cubical complex of a filtered image (spec, section 11.2), and its sweep (section 11.5).
//
// The sweep leaves of each line a point for each minimum of the ranks, and an interval for each
// maximum between two of those. The maxima cut the line into basins, and each point flows to the
// minimum of its basin. If every cell is kept, each point is a basin by itself, and the same
// formulas give the boundaries of the whole grid.
#include "checker/complexes/complexes.hpp"

namespace homcert::checker {
namespace {

struct Extremum {
  Index position;  // the doubled x
  Rank rank;
};

// A minimum, and the maximum after it. The last of a line has one past every point, which is no
// cell.
struct Basin {
  Extremum minimum, maximum;
};
constexpr Extremum past_the_end{UINT32_MAX, 0};

// The basins of the lines of one degree, which is that of their points, one line after another.
using Landscape = std::vector<Basin, Unfilled<Basin>>;

struct Basins {
  Index first, end;     // those of one line
  Index earlier_lines;  // of its degree, each of which has one maximum fewer than basins
};

// A cell that lies in closed pixels enters with the first of them. One that joins pixels enters
// with the last.
Rank decide(Axis axis, Rank a, Rank b) { return (a < b) == axis.closed ? a : b; }

using Pay = std::function<void(size_t cells)>;

// These two pay for a line's cells, and add them to a landscape. `row` has a rank for each x.

void add_every_cell(Axis axis, const Ranks& row, Landscape& landscape, const Pay& pay) {
  pay(axis.positions());
  const auto cell = [&](Index position) -> Extremum {
    return {position,
            decide(axis, row[axis.first_pixel(position)], row[axis.last_pixel(position)])};
  };
  for (Index point = 0; point < axis.positions(); point += 2) {
    landscape.push_back(
        {cell(point), point + 1 < axis.positions() ? cell(point + 1) : past_the_end});
  }
}

// A turn is the last pixel before the ranks change their direction. They start as if falling, and
// end as if rising, so the turns are a minimum, a maximum ... a minimum.
void add_extrema(Axis axis, const Ranks& row, Landscape& landscape, const Pay& pay) {
  Indices turns(row.size());
  Index count = 0, is_rising = 0;
  for (Index x = 0; x + 1 < row.size(); ++x) {
    // Each pixel is written, and then kept only if it is a turn: in noise, a branch would often be
    // guessed wrong. The sum lets a level stretch keep the direction.
    turns[count] = x;
    const Index rises = uint64_t{row[x + 1]} + is_rising > row[x] ? 1 : 0;
    count += rises ^ std::exchange(is_rising, rises);
  }
  turns[count] = static_cast<Index>(row.size() - 1);
  count += 1 - is_rising;
  pay(count);

  // Each is the last cell that has its pixel's rank. That is a point for a minimum, and an interval
  // for a maximum.
  for (Index i = 0; i < count; i += 2) {
    landscape.push_back(
        {{2 * turns[i] + (axis.closed ? 2 : 0), row[turns[i]]},
         i + 1 < count ? Extremum{2 * turns[i + 1] + 1, row[turns[i + 1]]} : past_the_end});
  }
}

// A line in the boundary of another, and the basin of it that was last asked for.
struct Face {
  size_t line;
  bool positive;
  Index basin;

  // The points must come from left to right.
  Index basin_of(const Landscape& landscape, Extremum point) {
    // It is seldom more than two on, and in noise a branch would often be guessed wrong.
    basin += Index{landscape[basin].maximum.position < point.position};
    basin += Index{landscape[basin].maximum.position < point.position};
    while (landscape[basin].maximum.position < point.position) ++basin;
    return basin;
  }
};

struct Grid : GridLines {
  const Context& context;
  const Ranks& image;
  Axis x_axis;
  std::vector<Basins> lines{line_count, Basins{}};
  std::array<Landscape, 4> landscapes{};  // by the degree of the lines
  std::array<Integer, 2> signs{context.ring.reduced(-1), 1};

  size_t degree(size_t line) const {
    return line / y_axis.positions() % 2 + line % y_axis.positions() % 2;
  }
  std::array<const Rank*, 4> rows_of(size_t line) const {
    return rows(line / y_axis.positions(), line % y_axis.positions(), image.data(), x_axis.pixels);
  }

  void find_basins(size_t k, Kept kept) {
    Landscape& landscape = landscapes[k];
    const auto add_line = kept == Kept::extrema ? add_extrema : add_every_cell;
    const Pay pay = [&](size_t cells) {
      context.budget.spend(Budget::per_stored * 2 * (k + 2) * cells);
      limits::require(2 * landscape.size() + cells, limits::cells,
                      "cells on the lines of a degree");
    };
    Ranks row(x_axis.pixels);
    Index earlier_lines = 0;
    for (size_t line = 0; line < lines.size(); ++line) {
      if (degree(line) != k) continue;
      const auto [a, b, c, d] = rows_of(line);
      for (size_t x = 0; x < row.size(); ++x) {
        row[x] = decide(x_axis, decide(x_axis, a[x], b[x]), decide(x_axis, c[x], d[x]));
      }

      const auto first = static_cast<Index>(landscape.size());
      add_line(x_axis, row, landscape, pay);
      lines[line] = {first, static_cast<Index>(landscape.size()), earlier_lines++};
    }
  }

  Index pixel_of(size_t line, Extremum cell) const {
    for (const size_t x : {x_axis.first_pixel(cell.position), x_axis.last_pixel(cell.position)}) {
      for (const Rank* row : rows_of(line)) {
        if (row[x] == cell.rank) return static_cast<Index>(row + x - image.data());
      }
    }
    throw std::logic_error("a cell has the rank of none of its pixels");
  }

  Face face(size_t line, bool positive) const { return {line, positive, lines[line].first}; }

  // The lines in the boundary of a line: those along z, and then those along y.
  std::vector<Face> faces_of(size_t line) const {
    const size_t stride = y_axis.positions();
    const bool odd_z = line / stride % 2 == 1;
    std::vector<Face> faces;
    if (odd_z) faces = {face(line - stride, false), face(line + stride, true)};
    if (line % stride % 2 == 1)
      faces.insert(faces.end(), {face(line - 1, odd_z), face(line + 1, !odd_z)});
    return faces;
  }

  // Adds W of section 11.5: the maxima on the way from one basin of a line to another. They are
  // cells of degree k, and are numbered after the minima of that degree.
  void add_way(size_t k, const Face& along, Index start, Index end, Matrix& d) const {
    const auto offset = static_cast<Index>(landscapes[k].size() - lines[along.line].earlier_lines);
    const auto [low, high] = std::minmax(start, end);
    constexpr Index paid_with_its_cell = 8;
    if (high - low > paid_with_its_cell) {
      context.budget.spend(4 * Budget::per_stored * (high - low));
    }
    for (Index i = low; i < high; ++i)
      d.add(offset + i, signs[along.positive == (start < end) ? 1 : 0]);
  }

  // These two add the columns of d' in section 11.5, for the cells of degree k on a line. For the
  // maxima, the k of the spec is k - 1, the degree of their line.

  void add_minima(size_t k, size_t line, Matrix& d) const {
    std::vector<Face> faces = faces_of(line), corners;
    // The second sum, which only a square has. Each corner's line is a face of two sides, with
    // opposite signs. So its two ways join into one, from one side's minimum to the other's.
    for (size_t i = 0; k == 2 && i < 4; ++i) {
      corners.insert(corners.end(), 2,
                     face(faces[i / 2].line + faces[2 + i % 2].line - line, i == 0 || i == 3));
    }
    const auto reached = [&](Face& corner, const Face& side) {
      return corner.basin_of(landscapes[0], landscapes[1][side.basin].minimum);
    };
    for (Index b = lines[line].first; b < lines[line].end; ++b) {
      for (Face& side : faces) {
        d.add(side.basin_of(landscapes[k - 1], landscapes[k][b].minimum),
              signs[side.positive ? 1 : 0]);
      }
      for (size_t i = 0; k == 2 && i < 4; ++i) {
        add_way(1, corners[2 * i], reached(corners[2 * i], faces[i / 2]),
                reached(corners[2 * i + 1], faces[2 + i % 2]), d);
      }
      d.end_column();
    }
  }

  // Each lies between the basins `left` and `left + 1`.
  void add_maxima(size_t k, size_t line, Matrix& d) const {
    std::vector<Face> faces = faces_of(line);
    const Landscape& own = landscapes[k - 1];
    for (Face& side : faces) side.basin_of(landscapes[k - 2], own[lines[line].first].minimum);
    for (Index left = lines[line].first; left + 1 < lines[line].end; ++left) {
      d.add(left, signs[1 - k % 2]);
      d.add(left + 1, signs[k % 2]);
      for (Face& side : faces) {
        const Index start = side.basin;
        add_way(k - 1, side, start, side.basin_of(landscapes[k - 2], own[left + 1].minimum), d);
      }
      d.end_column();
    }
  }

  // The cells of degree k are the minima of the lines of that degree, and then the maxima of those
  // of one less.
  Matrix boundaries(size_t k) const {
    Matrix d;
    const size_t cells = landscapes[k].size() + landscapes[k - 1].size();
    d.reserve(cells, k == 1 ? 2 * cells : (k + 2) * cells + cells / 2);
    for (size_t line = 0; line < lines.size(); ++line) {
      if (degree(line) == k) add_minima(k, line, d);
    }
    for (size_t line = 0; line < lines.size(); ++line) {
      if (degree(line) == k - 1) add_maxima(k, line, d);
    }
    return d;
  }

  // value(line, extremum) for each cell of degree k, in that order.
  Indices for_each_cell(size_t k, const auto& value) const {
    Indices values;
    values.reserve(landscapes[k].size() + (k > 0 ? landscapes[k - 1].size() : 0));
    for (size_t line = 0; line < lines.size(); ++line) {
      if (degree(line) != k) continue;
      for (Index b = lines[line].first; b < lines[line].end; ++b) {
        values.push_back(value(line, landscapes[k][b].minimum));
      }
    }
    for (size_t line = 0; line < lines.size(); ++line) {
      if (degree(line) + 1 != k) continue;
      for (Index b = lines[line].first; b + 1 < lines[line].end; ++b) {
        values.push_back(value(line, landscapes[k - 1][b].maximum));
      }
    }
    return values;
  }
};

}  // namespace

FilteredComplex filtered_grid(const Threaded& context, Subject& subject, Kept kept,
                              bool with_pixels, size_t max_degree, Cells& whole) {
  const Mask& mask = subject.mask;
  const bool full = subject.connectivity == Connectivity::full;
  const size_t top = std::min(mask.dimension() - 1, max_degree) + 1;
  // A row of pixels has at most nine lines, and mostly four or fewer. Each takes a rank for each
  // x, and stores a few numbers.
  context.budget.spend(Budget::per_stored * 4 * (mask.height() + 1) * mask.depth() *
                       (mask.width() + 8));
  Grid grid{{mask, subject.connectivity},
            context,
            subject.filtration.value().ranks.at(0),
            {mask.width(), full}};
  run_tasks(std::min(top + 1, mask.dimension()), context.threads,
            [&](size_t k) { grid.find_basins(k, kept); });
  if (!with_pixels) subject.filtration.value().ranks[0] = Ranks();

  FilteredComplex result{{Cells(top + 1), std::vector<Matrix>(top)},
                         std::vector<Ranks>(top + 1),
                         std::vector<Indices>(with_pixels ? top + 1 : 0)};
  run_tasks(top + 1, context.threads, [&](size_t task) {
    const size_t k = (task + 1) % (top + 1);  // degree 0 is quick, and so comes last
    if (k > 0) result.complex.d[k - 1] = grid.boundaries(k);
    result.ranks[k] =
        grid.for_each_cell(k, [](size_t /*line*/, Extremum cell) { return cell.rank; });
    if (with_pixels) {
      result.pixels[k] = grid.for_each_cell(k, std::bind_front(&Grid::pixel_of, &grid));
    }
    result.complex.cells[k] = result.ranks[k].size();
  });
  whole.assign(mask.dimension() + 1, 0);
  for (size_t line = 0; line < grid.lines.size(); ++line) {
    const size_t intervals = grid.x_axis.positions() / 2;
    whole[grid.degree(line)] += intervals + 1;
    whole[grid.degree(line) + 1] += intervals;
  }
  return result;
}

}  // namespace homcert::checker
