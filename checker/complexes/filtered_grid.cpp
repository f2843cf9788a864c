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
using Extrema = std::vector<Extremum, Unfilled<Extremum>>;

// The lines of one degree, which is that of their points, one after another. A basin has the number
// of its minimum.
struct Landscape {
  Extrema minima, maxima;
};

struct Basins {
  Index first, end;     // those of one line
  Index first_maximum;  // a line has one between each two of its minima

  Index maximum_after(Index basin) const { return first_maximum + (basin - first); }
};

// A cell that lies in closed pixels enters with the first of them. One that joins pixels enters
// with the last.
Rank decide(Axis axis, Rank a, Rank b) { return (a < b) == axis.closed ? a : b; }

using Pay = std::function<void(size_t cells)>;

// These two pay for a line's cells, add them to a landscape, and note the basin of each of its
// points. `row` has a rank for each x.

void add_every_cell(Axis axis, const Ranks& row, Landscape& landscape, Index* basin_at,
                    const Pay& pay) {
  pay(axis.positions());
  for (Index position = 0; position < axis.positions(); ++position) {
    const Extremum cell{
        position, decide(axis, row[axis.first_pixel(position)], row[axis.last_pixel(position)])};
    if (position % 2 == 0) basin_at[position / 2] = static_cast<Index>(landscape.minima.size());
    (position % 2 == 0 ? landscape.minima : landscape.maxima).push_back(cell);
  }
}

// A turn is the last pixel before the ranks change their direction. They start as if falling, so
// the turns are a minimum, a maximum, a minimum ...
void add_extrema(Axis axis, const Ranks& row, Landscape& landscape, Index* basin_at,
                 const Pay& pay) {
  const auto first = static_cast<Index>(landscape.minima.size());
  Indices turns(row.size());
  Index count = 0;
  bool is_rising = false;
  for (Index x = 0; x < row.size(); ++x) {
    basin_at[x] = first + count / 2;
    // Each pixel is written, and then kept only if it is a turn: in noise, a branch would often be
    // guessed wrong.
    turns[count] = x;
    const Rank next = row[std::min<size_t>(x + 1, row.size() - 1)];
    const bool rises = next > row[x], falls = next < row[x];
    const bool is_turn = (is_rising & falls) | (!is_rising & rises);
    count += Index{is_turn};
    is_rising ^= is_turn;
  }
  if (!is_rising) ++count;  // a line that falls to its end has a last minimum there
  basin_at[row.size()] = first + count / 2;
  pay(count);

  // Each is the last cell that has its pixel's rank. That is a point for a minimum, and an interval
  // for a maximum.
  for (Index i = 0; i < count; i += 2) {
    landscape.minima.push_back({2 * turns[i] + (axis.closed ? 2 : 0), row[turns[i]]});
  }
  for (Index i = 1; i < count; i += 2) {
    landscape.maxima.push_back({2 * turns[i] + 1, row[turns[i]]});
  }
}

struct Face {
  size_t line;
  bool positive;
};

struct Grid : GridLines {
  const Context& context;
  const Ranks& image;
  Axis x_axis;
  std::vector<Basins> lines{line_count, Basins{}};
  // By line, and then by the x of a point.
  Indices basins = Indices(lines.size() * (x_axis.pixels + 1));
  std::array<Landscape, 4> landscapes{};  // by the degree of the lines
  std::array<Integer, 2> signs{context.ring.reduced(-1), 1};

  size_t degree(size_t line) const {
    return line / y_axis.positions() % 2 + line % y_axis.positions() % 2;
  }
  Index basin(size_t line, Extremum point) const {
    return basins[line * (x_axis.pixels + 1) + point.position / 2];
  }
  std::array<const Rank*, 4> rows_of(size_t line) const {
    return rows(line / y_axis.positions(), line % y_axis.positions(), image.data(), x_axis.pixels);
  }

  void find_basins(size_t k, Kept kept) {
    Landscape& landscape = landscapes[k];
    const auto add_line = kept == Kept::extrema ? add_extrema : add_every_cell;
    const Pay pay = [&](size_t cells) {
      context.budget.spend(Budget::per_stored * 2 * (k + 2) * cells);
      limits::require(2 * landscape.minima.size() + cells, limits::cells,
                      "cells on the lines of a degree");
    };
    Ranks row(x_axis.pixels);
    for (size_t line = 0; line < lines.size(); ++line) {
      if (degree(line) != k) continue;
      const auto [a, b, c, d] = rows_of(line);
      for (size_t x = 0; x < row.size(); ++x) {
        row[x] = decide(x_axis, decide(x_axis, a[x], b[x]), decide(x_axis, c[x], d[x]));
      }

      const auto first = static_cast<Index>(landscape.minima.size());
      const auto first_maximum = static_cast<Index>(landscape.maxima.size());
      add_line(x_axis, row, landscape, &basins[line * (row.size() + 1)], pay);
      lines[line] = {first, static_cast<Index>(landscape.minima.size()), first_maximum};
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

  // The lines in the boundary of a line: those along z, and then those along y.
  std::vector<Face> faces_of(size_t line) const {
    const size_t stride = y_axis.positions();
    const bool odd_z = line / stride % 2 == 1;
    std::vector<Face> faces;
    if (odd_z) faces = {{line - stride, false}, {line + stride, true}};
    if (line % stride % 2 == 1) faces.insert(faces.end(), {{line - 1, odd_z}, {line + 1, !odd_z}});
    return faces;
  }

  // Adds W of section 11.5: the maxima on the way from one point of a line to another. They are
  // cells of degree k, and are numbered after the minima of that degree.
  void add_way(size_t k, Face face, Extremum from, Extremum to, Matrix& d) const {
    const Index start = basin(face.line, from), end = basin(face.line, to);
    const auto minima = static_cast<Index>(landscapes[k].minima.size());
    const auto [low, high] = std::minmax(start, end);
    constexpr Index paid_with_its_cell = 8;
    if (high - low > paid_with_its_cell) {
      context.budget.spend(4 * Budget::per_stored * (high - low));
    }
    for (Index i = low; i < high; ++i) {
      d.add(minima + lines[face.line].maximum_after(i),
            signs[face.positive == (start < end) ? 1 : 0]);
    }
  }

  // These two add the terms of d' in section 11.5, for a cell of degree k. For a maximum, the k of
  // the spec is k - 1, the degree of its line.

  void add_minimum(size_t k, size_t line, const std::vector<Face>& faces, Extremum minimum,
                   Matrix& d) const {
    for (const Face face : faces) d.add(basin(face.line, minimum), signs[face.positive ? 1 : 0]);
    // The second sum, which only a square has. Each corner's line is a face of two sides, with
    // opposite signs. So its two ways join into one, from one side's minimum to the other's.
    const Extrema& of_sides = landscapes[1].minima;
    for (size_t corner = 0; k == 2 && corner < 4; ++corner) {
      const size_t one = faces[corner / 2].line, other = faces[2 + corner % 2].line;
      add_way(1, {one + other - line, corner == 0 || corner == 3}, of_sides[basin(one, minimum)],
              of_sides[basin(other, minimum)], d);
    }
  }

  // It lies between the basins `left` and `left + 1`.
  void add_maximum(size_t k, const std::vector<Face>& faces, Index left, Matrix& d) const {
    const bool is_odd = k % 2 == 1;
    d.add(left, signs[is_odd ? 0 : 1]);
    d.add(left + 1, signs[is_odd ? 1 : 0]);
    const Extrema& minima = landscapes[k - 1].minima;
    for (const Face face : faces) add_way(k - 1, face, minima[left], minima[left + 1], d);
  }

  // The cells of degree k are the minima of the lines of that degree, and then the maxima of those
  // of one less.
  Matrix boundaries(size_t k) const {
    Matrix d;
    const size_t cells = landscapes[k].minima.size() + landscapes[k - 1].maxima.size();
    d.reserve(cells, 2 * k * cells);
    for (size_t line = 0; line < lines.size(); ++line) {
      if (degree(line) != k) continue;
      const std::vector<Face> faces = faces_of(line);
      for (Index b = lines[line].first; b < lines[line].end; ++b) {
        add_minimum(k, line, faces, landscapes[k].minima[b], d);
        d.end_column();
      }
    }
    for (size_t line = 0; line < lines.size(); ++line) {
      if (degree(line) != k - 1) continue;
      const std::vector<Face> faces = faces_of(line);
      for (Index b = lines[line].first; b + 1 < lines[line].end; ++b) {
        add_maximum(k, faces, b, d);
        d.end_column();
      }
    }
    return d;
  }

  // value(line, extremum) for each cell of degree k, in that order.
  Indices for_each_cell(size_t k, const auto& value) const {
    Indices values;
    values.reserve(landscapes[k].minima.size() + (k > 0 ? landscapes[k - 1].maxima.size() : 0));
    for (size_t line = 0; line < lines.size(); ++line) {
      if (degree(line) != k) continue;
      for (Index b = lines[line].first; b < lines[line].end; ++b) {
        values.push_back(value(line, landscapes[k].minima[b]));
      }
    }
    for (size_t line = 0; line < lines.size(); ++line) {
      if (degree(line) + 1 != k) continue;
      for (Index b = lines[line].first; b + 1 < lines[line].end; ++b) {
        values.push_back(value(line, landscapes[k - 1].maxima[lines[line].maximum_after(b)]));
      }
    }
    return values;
  }
};

}  // namespace

FilteredComplex filtered_grid(const Threaded& context, const Subject& subject, Kept kept,
                              bool with_pixels, Cells& whole) {
  const Mask& mask = subject.mask;
  const bool full = subject.connectivity == Connectivity::full;
  const size_t top = mask.dimension();
  // A row of pixels has at most nine lines, and mostly four or fewer. Each stores a basin for each
  // x, and a few numbers besides.
  context.budget.spend(Budget::per_stored * 4 * (mask.height() + 1) * mask.depth() *
                       (mask.width() + 8));
  Grid grid{{mask, subject.connectivity},
            context,
            subject.filtration.value().ranks.at(0),
            {mask.width(), full}};
  run_tasks(top, context.threads, [&](size_t k) { grid.find_basins(k, kept); });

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
  whole.assign(top + 1, 0);
  for (size_t line = 0; line < grid.lines.size(); ++line) {
    const size_t intervals = grid.x_axis.positions() / 2;
    whole[grid.degree(line)] += intervals + 1;
    whole[grid.degree(line) + 1] += intervals;
  }
  return result;
}

}  // namespace homcert::checker
